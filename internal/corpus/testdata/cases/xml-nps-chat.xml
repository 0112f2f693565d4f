<!-- edited -->
<Session><Posts>
<Post class="S" user="u">text here<terminals>
<t pos="DT" word="The"/>
<t pos="NN" word="ferry"/>
<t pos="VBD" word="left"/>
<t pos="RB" word="early"/>
<t pos="." word="."/></terminals></Post>
<Post class="S" user="u">text here<terminals>
<t pos="NNS" word="Gulls"/>
<t pos="VBD" word="followed"/>
<t pos="CD" word="1/2"/>
<t pos="DT" word="the"/>
<t pos="''" word='"'/>
<t pos="NN" word="boat"/>
<t pos="#" word="#"/>
<t pos="IN" word="to"/>
<t pos="NNP" word="Oslo"/>
<t pos="." word="."/></terminals></Post>
<Post class="S" user="u">text here<terminals>
<t pos="PRP" word="We"/>
<t pos="VBD" word="drank"/>
<t pos="NN" word="tea"/>
<t pos="," word=","/>
<t pos="VBD" word="did"/>
<t pos="RB" word="n't"/>
<t pos=":" word=";"/>
<t pos="VB" word="sleep"/>
<t pos="." word="!"/></terminals></Post>
</Posts></Session>