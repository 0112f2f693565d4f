package feature

// crfsuite is the attributes of CRFsuite's chunking example. Its BOS and EOS
// attributes are the weights of a chain's first and last label.
const crfsuite = `
	word@-2,-1,0,1,2  word+word:1@-1,0
	tag@-2,-1,0,1,2  tag+tag:1@-2,-1,0,1  tag+tag:1+tag:2@-2,-1,0`

// wangLiao is Figure 2 of Wang and Liao's paper.
const wangLiao = `
	tag@-2,-1,0,1,2  tag+tag:1+tag:2@-2,-1,0  tag:-2+tag:-1+tag+tag:1+tag:2
	simple@-2,-1,0,1,2  simple+simple:1+simple:2@-2,-1,0  simple:-2+simple:-1+simple+simple:1+simple:2
	tag+length@-1,0,1  tag+prefix1@-1,0,1  tag+suffix1@-1,0,1
	length+repeat1  length+repeat2`

// richGeneral is the default for all tagsets but CKIP's.
const richGeneral = `
	norm@-2,-1,0,1,2  norm+norm:1@-1,0  norm+tag  norm+tag:1  tag:-1+norm
	tag@-2,-1,0,1,2  tag+tag:1@-2,-1,0,1  tag+tag:1+tag:2@-2,-1,0
	shape@-1,0,1  prefix1  prefix2  prefix3  suffix1  suffix2@-1,0,1  suffix3@-1,0,1  suffix4`

// farGeneral is added for the top layer, whose phrases are long.
const farGeneral = `
	verbs-left+verbs-right+tag  verb-left+tag  verb-right+tag
	mark-left+mark-right+tag  prep-left+verbs-left+tag`

// richCKIP is the default for Academia Sinica's layered tags.
const richCKIP = `
	norm@-2,-1,0,1,2  norm+norm:1@-1,0  norm+layer2:1@-1,0  layer2+norm:1@-1,0
	tag@-2,-1,0,1,2  tag+tag:1@-1,0
	layer2@-2,-1,0,1,2  layer2+layer2:1@-2,-1,0,1  layer2+layer2:1+layer2:2@-2,-1,0
	simple@-2,-1,0,1,2  simple+simple:1@-2,-1,0,1  simple+simple:1+simple:2@-2,-1,0
	prefix1@-1,0,1  suffix1@-1,0,1  length+layer2@-1,0,1
	verb-left+layer2  verb-right+layer2  verbword-left+simple  verbs-left+verbs-right+layer2
	mark-left+mark-right+simple  prep-left+verbs-left+simple
	closer-right+verbs-right+simple  des-right+verbs-left+verbs-right+simple`

// affixes suits a small treebank, in which most words are new: it pairs their
// first and last letters with their tags.
const affixes = `
	norm@-1,0,1  norm+norm:1@-1,0  norm+tag  norm+tag:1  tag:-1+norm
	tag@-2,-1,0,1,2  tag+tag:1@-2,-1,0,1  tag+tag:1+tag:2@-2,-1,0  tag+major-left  tag+major-right
	suffix1+tag@-1,0,1  suffix2+tag@-1,0,1  suffix3+tag@-1,0,1  prefix1+tag@-1,0,1  prefix2@0,1
	shape@-1,0,1  length+length:1+tag+tag:1@-1,0`

// tagsOnly sees no words, so that a model can serve a language that it was not trained on.
const tagsOnly = `
	stem@-1,0,1  stem+stem:1@-2,-1,0,1  tag+tag:1@-1,0  stem+major-left  stem+major-right`

// compact is for a large treebank with a tagger's errors, whose model must load
// quickly. It sees each word's usual tags, and its lexicon lacks the rare words.
const compact = richGeneral + `
	usual@-1,0,1  usual+tag@-1,0,1`
