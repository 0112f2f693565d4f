package schemas

// Result is a row of an experiment's results table: one cell of one of its tables.
type Result struct {
	Experiment string `parquet:"experiment,dict" json:"experiment"`
	// Table, Setting and Metric are the title, row and column of the cell.
	Table   string `parquet:"table_name,dict" json:"table_name"`
	Setting string `parquet:"setting,dict" json:"setting"`
	Metric  string `parquet:"metric,dict" json:"metric"`
	// Fold counts from 1. Fold 0 pools the counts of all folds.
	Fold int `parquet:"fold" json:"fold"`
	// Value is a count, a p-value, or a rate in percent.
	Value float64 `parquet:"value" json:"value"`
}
