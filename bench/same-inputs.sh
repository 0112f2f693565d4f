# Cuts the inputs of same.txt from the corpora: same-inputs.sh CORPORA FOLDER CHUNKBEAM
corpora=$1 chunkbeam=$3
mkdir -p "$2/mixed" "$2/formats"
cp fixtures/chinese/raw.txt "$2"
cd "$2"
ln -s "$corpora" corpora
sentences() { awk -v n="$1" 'BEGIN { RS = ""; ORS = "\n\n" } NR <= n'; }

sentences 200 <corpora/conll2000/train.txt >train.conll
sentences 150 <corpora/conll2000/test.txt >test.conll
head -n 300 corpora/sinica/train.txt >train.sinica
head -n 150 corpora/sinica/test.txt >test.sinica
for treebank in English-EWT German-GSD Chinese-GSD; do
  gzip -dc "corpora/open/ud/$treebank/test.conllu.gz" | sentences 100 >"mixed/$treebank.conllu"
done
"$chunkbeam" convert -q corpora/conll2000/test.txt --as tagged -o - >english.txt
"$chunkbeam" convert -q corpora/sinica/test.txt --as tagged -o - >chinese.txt
head -n 150 chinese.txt | sed -E 's,/[^ ]+,,g' >test.words
tr -d ' ' <test.words >test.raw
gzip -k english.txt
tar -czf masc.tar.gz -C corpora masc
awk 'NR % 40 == 0 { print "no tags in this line" } NR <= 400' english.txt >rejects.txt
echo 'NP: {<DT>?<JJ>*<NN.*>+}' >grammar.txt

# Samples of input formats, if they lie beside the corpora.
for sample in "$corpora"/../cases/* "$corpora"/../cases/read-or-refuse/*; do
  case $sample in
  *.expected | *.md | */read-or-refuse | *\*) ;;
  *) cp -r "$sample" formats ;;
  esac
done
