package search

// A Tokenizer is a tokenizer as FTS5 calls it. The flags are FTS5's, and say what the text is.
// It serves one table on one connection, and does not keep text.
type Tokenizer = func(text string, flags int, emit Emit)

// The flags that FTS5 gives a Tokenizer. Without them the text is a document.
const (
	queryFlag  = 1
	prefixFlag = 2 // the query is followed by *
)

// An Emit takes a token and the bytes of the text that it came from, and reports whether to go on.
// The token is valid until it returns. A colocated token has the position of the one
// before it: in a document both are found there, and in a query either may match.
type Emit = func(token []byte, start, end int, colocated bool) bool

// Multilingual is Tokenize as a Tokenizer.
func Multilingual(text string, _ int, emit Emit) {
	Tokenize(text, func(token []byte, start, end int) bool { return emit(token, start, end, false) })
}
