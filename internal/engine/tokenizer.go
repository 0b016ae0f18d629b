package engine

import (
	"errors"
	"fmt"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// A Tokenize calls emit with each token and its offsets in text, until emit returns false. A colocated
// token has the position of the one before. The flags are FTS5's, and say what the text is.
// It must not keep text, and may reuse a token's memory.
type Tokenize = func(text string, flags int, emit func(token []byte, start, end int, colocated bool) bool)

// CreateTokenizer adds an FTS5 tokenizer, which construct makes from the words after its name. An error
// of construct's goes on from that name, as "takes no arguments" does. CreateTokenizer runs no
// SQL, so it takes no lock, reads no schema, and does not show to an authorizer.
func (c *Conn) CreateTokenizer(name string, construct func(args []string) (Tokenize, error)) error {
	api, err := c.fts5()
	if err != nil {
		return fmt.Errorf("tokenizer %s: %w", name, err)
	}
	// Each table has one, which FTS5 knows by its key. It takes the key 0 for a tokenizer yet to be made.
	instances := map[uintptr]Tokenize{}
	var lastKey uintptr
	create := func(tls *libc.TLS, _, argv uintptr, count int32, out uintptr) int32 {
		args := make([]string, count)
		for i := range args {
			args[i] = libc.GoString(*at[uintptr](argv + uintptr(i)*unsafe.Sizeof(argv)))
		}
		tokenize, err := construct(args)
		if err != nil {
			explainRefusal(tls, argv, out, fmt.Sprintf("tokenizer %s %v", name, err))
			return sqlite3.SQLITE_ERROR
		}
		lastKey++
		instances[lastKey] = tokenize
		*at[uintptr](out) = lastKey
		return sqlite3.SQLITE_OK
	}
	remove := func(_ *libc.TLS, key uintptr) { delete(instances, key) }
	run := func(tls *libc.TLS, key, context uintptr, flags int32, text uintptr, size int32, _ uintptr, _ int32,
		callback uintptr,
	) int32 {
		if size <= 0 {
			return sqlite3.SQLITE_OK
		}
		sink := tokenSink{
			tls:      tls,
			context:  context,
			callback: funcAt[tokenCallback](callback),
			buffer:   tls.Alloc(maxToken),
		}
		defer tls.Free(maxToken)
		instances[key](view(text, size), int(flags), sink.emit)
		return sink.result
	}
	c.callbacks = append(c.callbacks, create, remove, run)

	const size = int(unsafe.Sizeof(sqlite3.Tfts5_tokenizer_v2{}))
	methods := c.tls.Alloc(size) // FTS5 copies them
	defer c.tls.Free(size)
	*at[sqlite3.Tfts5_tokenizer_v2](methods) = sqlite3.Tfts5_tokenizer_v2{
		FiVersion: 2, FxCreate: funcAddress(create), FxDelete: funcAddress(remove), FxTokenize: funcAddress(run),
	}
	register := funcAt[func(tls *libc.TLS, api, name, data, methods, destroy uintptr) int32](
		at[sqlite3.Tfts5_api](api).FxCreateTokenizer_v2,
	)
	return c.withCString(name, func(p uintptr) int32 { return register(c.tls, api, p, 0, methods, 0) })
}

// funcAt is the inverse of funcAddress.
func funcAt[F any](address uintptr) F { return *(*F)(unsafe.Pointer(&address)) }

// fts5 returns the address of the connection's fts5_api. The documented way to
// it is a SELECT; the module's own data is the same address.
func (c *Conn) fts5() (api uintptr, err error) {
	each(&c.db.FaModule, func(name string, p uintptr) {
		// A module that a program registers through modernc has no xIntegrity.
		if m := at[sqlite3.TModule](p); name == "fts5" && at[sqlite3.Tsqlite3_module](m.FpModule).FxIntegrity != 0 {
			api = m.FpAux
		}
	})
	if api == 0 {
		return 0, errors.New("the connection lacks SQLite's module fts5")
	}
	if global := at[sqlite3.TFts5Global](api); global.Fdb != c.handle || global.Fapi.FiVersion < 3 {
		return 0, fmt.Errorf("%w: the module fts5 does not hold its API", ErrLayout)
	}
	return api, nil
}

// explainRefusal gives a tokenizer's constructor the error message that FTS5's API denies it.
//
// When FTS5 itself calls the constructor, out lies in the table's configuration,
// beside the arguments. When porter does, a zeroed buffer lies there, and FTS5's
// "error in tokenizer constructor" has to do.
func explainRefusal(tls *libc.TLS, args, out uintptr, message string) {
	var config *sqlite3.TFts5Config
	tokenizer := out - unsafe.Offsetof(config.Ft.FpTok)
	if at[sqlite3.TFts5TokenizerConfig](tokenizer).FazArg+unsafe.Sizeof(args) != args {
		return
	}
	config = at[sqlite3.TFts5Config](tokenizer - unsafe.Offsetof(config.Ft))
	if config.FpzErrmsg == 0 {
		return
	}
	if p := sqlite3.Xsqlite3_malloc64(tls, uint64(len(message)+1)); p != 0 {
		copy(unsafe.Slice(at[byte](p), len(message)+1), message+"\x00")
		// With nowhere to put its own message, FTS5 leaves this one. It sets the place anew for each call.
		*at[uintptr](config.FpzErrmsg), config.FpzErrmsg = p, 0
	}
}

// maxToken is the size to which FTS5 cuts a token.
const maxToken = sqlite3.FTS5_MAX_TOKEN_SIZE

type tokenCallback = func(tls *libc.TLS, context uintptr, flags int32, token uintptr, size, start, end int32) int32

// A tokenSink hands the tokens of one text to FTS5.
type tokenSink struct {
	tls      *libc.TLS
	context  uintptr
	callback tokenCallback
	buffer   uintptr // SQLite must not be given the address of Go's memory
	result   int32
}

func (s *tokenSink) emit(token []byte, start, end int, colocated bool) bool {
	var flags int32
	if colocated {
		flags = sqlite3.FTS5_TOKEN_COLOCATED
	}
	size := copy(at[[maxToken]byte](s.buffer)[:], token)
	s.result = s.callback(s.tls, s.context, flags, s.buffer, int32(size), int32(start), int32(end))
	return s.result == sqlite3.SQLITE_OK
}
