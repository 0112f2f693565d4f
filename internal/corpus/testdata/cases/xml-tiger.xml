<?xml version="1.0" encoding="ISO-8859-1"?>
<corpus><head><annotation><feature name="word" domain="T"/></annotation></head><body>
<s id="s1"><graph><terminals>
<t id="s1_1" word="The" lemma="the" pos="DT" morph="--" />
<t id="s1_1" word="ferry" lemma="ferry" pos="NN" morph="--" />
<t id="s1_1" word="left" lemma="leave" pos="VBD" morph="--" />
<t id="s1_1" word="early" lemma="early" pos="RB" morph="--" />
<t id="s1_1" word="." lemma="." pos="." morph="--" /></terminals><nonterminals><nt id="a" cat="S"><edge label="x" idref="y"/></nt></nonterminals></graph></s>
<s id="s1"><graph><terminals>
<t id="s1_1" word="Gulls" lemma="gull" pos="NNS" morph="--" />
<t id="s1_1" word="followed" lemma="follow" pos="VBD" morph="--" />
<t id="s1_1" word="1/2" lemma="1/2" pos="CD" morph="--" />
<t id="s1_1" word="the" lemma="the" pos="DT" morph="--" />
<t id="s1_1" word='"' lemma='"' pos="''" morph="--" />
<t id="s1_1" word="boat" lemma="boat" pos="NN" morph="--" />
<t id="s1_1" word="#" lemma="#" pos="#" morph="--" />
<t id="s1_1" word="to" lemma="to" pos="IN" morph="--" />
<t id="s1_1" word="Oslo" lemma="Oslo" pos="NNP" morph="--" />
<t id="s1_1" word="." lemma="." pos="." morph="--" /></terminals><nonterminals><nt id="a" cat="S"><edge label="x" idref="y"/></nt></nonterminals></graph></s>
<s id="s1"><graph><terminals>
<t id="s1_1" word="We" lemma="we" pos="PRP" morph="--" />
<t id="s1_1" word="drank" lemma="drink" pos="VBD" morph="--" />
<t id="s1_1" word="tea" lemma="tea" pos="NN" morph="--" />
<t id="s1_1" word="," lemma="," pos="," morph="--" />
<t id="s1_1" word="did" lemma="do" pos="VBD" morph="--" />
<t id="s1_1" word="n't" lemma="not" pos="RB" morph="--" />
<t id="s1_1" word=";" lemma=";" pos=":" morph="--" />
<t id="s1_1" word="sleep" lemma="sleep" pos="VB" morph="--" />
<t id="s1_1" word="!" lemma="!" pos="." morph="--" /></terminals><nonterminals><nt id="a" cat="S"><edge label="x" idref="y"/></nt></nonterminals></graph></s>
</body></corpus>