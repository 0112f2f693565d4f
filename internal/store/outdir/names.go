package outdir

// The names that a job may write in its folder, beside a model's own files.
const (
	Sentences   = "sentences"
	Documents   = "documents"
	Mentions    = "mentions"
	Terms       = "terms"
	Groups      = "groups"
	TagNGrams   = "pos_ngrams"
	ChunkNGrams = "chunk_ngrams"
	Model       = "model"
	Rejects     = "rejects"
	Review      = "review"
	ReviewCoNLL = "review.conll"
	Evaluation  = "evaluation.json"
	Report      = "report.html"
	Results     = "results"
	Tables      = "tables.md"
	Phrases     = "phrases"
	Hits        = "hits"
	Consistency = "consistency.tsv"
	TagMap      = "tag-map.tsv"
)

// namesOf lists what each command may write, beside its manifest, its rejects
// and a model's own files.
var namesOf = map[string][]string{
	"count":       {TagNGrams, ChunkNGrams},
	"convert":     {Sentences, Documents},
	"bracket":     {Sentences, Documents, Review, ReviewCoNLL},
	"evaluate":    {Evaluation, Report},
	"run":         {Sentences, Documents, TagNGrams, ChunkNGrams, Model, Review, ReviewCoNLL, Evaluation, Report, Phrases},
	"experiment":  {Results, Tables, Report},
	"phrases":     {Phrases, Mentions, Documents},
	"terms":       {Terms},
	"search":      {Hits, Phrases, Groups},
	"consistency": {Consistency},
	"map-tags":    {TagMap},
}
