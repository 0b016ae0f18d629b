package provider

// A StockForm is the nearest that stock SQLite has to a stored function or tokenizer.
type StockForm struct {
	// Name is that of a tokenizer, or of a function to call with the first argument alone; "" leaves
	// that argument as it is. Where Open is set, Name only describes the form to a reader.
	Name string
	// Open replaces the function's name, Between its commas, and Close its closing parenthesis.
	Open    string
	Between []string
	Close   string
}

// StockFormOf returns the form for a name without its version.
func StockFormOf(name string) StockForm { return stockForms[name] }

var stockForms = map[string]StockForm{
	"lower":       {Name: "lower"},
	"upper":       {Name: "upper"},
	"casefold":    {Name: "lower"},
	"search_fold": {Name: "lower"},

	"ilike":       {Name: "LIKE", Open: "(", Between: []string{") LIKE (", ") ESCAPE ("}, Close: "))"},
	"starts_with": {Name: "instr()", Open: "(1 = instr", Close: "))"},
	"strpos":      {Name: "instr()", Open: "instr", Close: ")"},

	// Each word becomes a quoted prefix. FTS5 passes over those that are empty.
	"search_query": {
		Name:  "replace()",
		Open:  `('"' || replace(replace(ifnull`,
		Close: `, ''), '"', ' '), ' ', '"* "') || '"*')`,
	},
	// These two still tell texts that are the same from those that differ.
	"similarity":  {Name: "=", Open: "(1.0 * (lower", Between: []string{") = lower("}, Close: ")))"},
	"levenshtein": {Name: "<>", Open: "((", Between: []string{") || '') COLLATE BINARY <> (("}, Close: ") || ''))"},

	"multilingual": {Name: "unicode61"},
	"language":     {Name: "unicode61"},
	"substring":    {Name: "trigram"},
}
