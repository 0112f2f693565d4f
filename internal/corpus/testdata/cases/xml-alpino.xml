<?xml version="1.0"?>
<alpino_ds version="1.2" id="0">
<node cat="top" begin="0">
<node begin="4" end="5" pos="." root="." word="."/>
<node begin="3" end="4" pos="RB" root="early" word="early"/>
<node begin="2" end="3" pos="VBD" root="leave" word="left"/>
<node begin="1" end="2" pos="NN" root="ferry" word="ferry"/>
<node begin="0" end="1" pos="DT" root="the" word="The"/>
<node begin="0" index="1"/></node>
<sentence>a & b</sentence>
</alpino_ds>
<?xml version="1.0"?>
<alpino_ds version="1.2" id="1">
<node cat="top" begin="0">
<node begin="9" end="10" pos="." root="." word="."/>
<node begin="8" end="9" pos="NNP" root="Oslo" word="Oslo"/>
<node begin="7" end="8" pos="IN" root="to" word="to"/>
<node begin="6" end="7" pos="#" root="#" word="#"/>
<node begin="5" end="6" pos="NN" root="boat" word="boat"/>
<node begin="4" end="5" pos="''" root='"' word='"'/>
<node begin="3" end="4" pos="DT" root="the" word="the"/>
<node begin="2" end="3" pos="CD" root="1/2" word="1/2"/>
<node begin="1" end="2" pos="VBD" root="follow" word="followed"/>
<node begin="0" end="1" pos="NNS" root="gull" word="Gulls"/>
<node begin="0" index="1"/></node>
<sentence>a & b</sentence>
</alpino_ds>
<?xml version="1.0"?>
<alpino_ds version="1.2" id="2">
<node cat="top" begin="0">
<node begin="8" end="9" pos="." root="!" word="!"/>
<node begin="7" end="8" pos="VB" root="sleep" word="sleep"/>
<node begin="6" end="7" pos=":" root=";" word=";"/>
<node begin="5" end="6" pos="RB" root="not" word="n't"/>
<node begin="4" end="5" pos="VBD" root="do" word="did"/>
<node begin="3" end="4" pos="," root="," word=","/>
<node begin="2" end="3" pos="NN" root="tea" word="tea"/>
<node begin="1" end="2" pos="VBD" root="drink" word="drank"/>
<node begin="0" end="1" pos="PRP" root="we" word="We"/>
<node begin="0" index="1"/></node>
<sentence>a & b</sentence>
</alpino_ds>
