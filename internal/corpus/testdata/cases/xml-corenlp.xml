<?xml version="1.0"?>
<?xml-stylesheet href="x"?>
<root><document><sentences><sentence id="1"><tokens><token id="1">
<word>The</word>
<lemma>the</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>DT</POS><NER>O</NER></token>
<token id="1">
<word>ferry</word>
<lemma>ferry</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>NN</POS><NER>O</NER></token>
<token id="1">
<word>left</word>
<lemma>leave</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>VBD</POS><NER>O</NER></token>
<token id="1">
<word>early</word>
<lemma>early</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>RB</POS><NER>O</NER></token>
<token id="1">
<word>.</word>
<lemma>.</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>.</POS><NER>O</NER></token></tokens><parse>(ROOT x)</parse><dependencies><dep><governor idx="0">ROOT</governor></dep></dependencies></sentence>
<sentence id="1"><tokens><token id="1">
<word>Gulls</word>
<lemma>gull</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>NNS</POS><NER>O</NER></token>
<token id="1">
<word>followed</word>
<lemma>follow</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>VBD</POS><NER>O</NER></token>
<token id="1">
<word>1/2</word>
<lemma>1/2</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>CD</POS><NER>O</NER></token>
<token id="1">
<word>the</word>
<lemma>the</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>DT</POS><NER>O</NER></token>
<token id="1">
<word>"</word>
<lemma>"</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>''</POS><NER>O</NER></token>
<token id="1">
<word>boat</word>
<lemma>boat</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>NN</POS><NER>O</NER></token>
<token id="1">
<word>#</word>
<lemma>#</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>#</POS><NER>O</NER></token>
<token id="1">
<word>to</word>
<lemma>to</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>IN</POS><NER>O</NER></token>
<token id="1">
<word>Oslo</word>
<lemma>Oslo</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>NNP</POS><NER>O</NER></token>
<token id="1">
<word>.</word>
<lemma>.</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>.</POS><NER>O</NER></token></tokens><parse>(ROOT x)</parse><dependencies><dep><governor idx="0">ROOT</governor></dep></dependencies></sentence>
<sentence id="1"><tokens><token id="1">
<word>We</word>
<lemma>we</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>PRP</POS><NER>O</NER></token>
<token id="1">
<word>drank</word>
<lemma>drink</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>VBD</POS><NER>O</NER></token>
<token id="1">
<word>tea</word>
<lemma>tea</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>NN</POS><NER>O</NER></token>
<token id="1">
<word>,</word>
<lemma>,</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>,</POS><NER>O</NER></token>
<token id="1">
<word>did</word>
<lemma>do</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>VBD</POS><NER>O</NER></token>
<token id="1">
<word>n't</word>
<lemma>not</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>RB</POS><NER>O</NER></token>
<token id="1">
<word>;</word>
<lemma>;</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>:</POS><NER>O</NER></token>
<token id="1">
<word>sleep</word>
<lemma>sleep</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>VB</POS><NER>O</NER></token>
<token id="1">
<word>!</word>
<lemma>!</lemma><CharacterOffsetBegin>0</CharacterOffsetBegin><POS>.</POS><NER>O</NER></token></tokens><parse>(ROOT x)</parse><dependencies><dep><governor idx="0">ROOT</governor></dep></dependencies></sentence>
</sentences><coreference><mention><sentence>1</sentence><head>2</head><text>x</text></mention></coreference></document></root>