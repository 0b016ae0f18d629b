package host

// #include "host.h"
import "C"

import (
	"fmt"
	"runtime/cgo"
	"unsafe"

	"github.com/collsqlite/collsqlite/internal/provider"
)

func (c conn) createTokenizers(opening C.int) (err error) {
	var fts5 *C.fts5_api
	if err := c.check(C.coll_find_fts5(c.db, opening, &fts5)); err != nil {
		return fmt.Errorf("find FTS5: %w", err)
	}
	if fts5 == nil {
		return nil // a host without it has no use for a tokenizer
	}
	for _, t := range provider.Tokenizers {
		withCString(provider.Current(t.Name), func(name *C.char) {
			err = c.check(C.coll_create_tokenizer(fts5, name, C.uintptr_t(cgo.NewHandle(t))))
		})
		if err != nil {
			return fmt.Errorf("create the tokenizer %s: %w", t.Name, err)
		}
	}
	return nil
}

// collsqliteNewTokenizer returns the handle of one table's tokenizer, or 0. FTS5 takes no message
// from a constructor, so the cause goes to the error log.
//
//export collsqliteNewTokenizer
func collsqliteNewTokenizer(kind C.uintptr_t, argv **C.char, argc C.int) (handle C.uintptr_t) {
	t := cgo.Handle(kind).Value().(provider.Tokenizer)
	var args []string
	for _, arg := range unsafe.Slice(argv, argc) {
		args = append(args, C.GoString(arg))
	}
	err := guarded(func() error {
		tokenize, err := t.New(args)
		if err == nil {
			handle = C.uintptr_t(cgo.NewHandle(tokenize))
		}
		return err
	})
	if err != nil {
		logError(fmt.Errorf("tokenizer %s %w", provider.Current(t.Name), err))
	}
	return handle
}

//export collsqliteTokenize
func collsqliteTokenize(handle C.uintptr_t, flags C.int, text unsafe.Pointer, size C.int, emit, context unsafe.Pointer) C.int {
	tokenize := cgo.Handle(handle).Value().(provider.Tokenize)
	// Tokens can share a character, as the two of ß do. An older highlight would then repeat the text.
	mayOverlap, lastEnd := C.host_version() >= 3045000, 0
	var code C.int
	send := func(token []byte, start, end int, colocated bool) bool {
		var tokenFlags C.int
		if colocated {
			tokenFlags = C.FTS5_TOKEN_COLOCATED
		} else if !mayOverlap {
			start, lastEnd = max(start, lastEnd), end
		}
		bytes := (*C.char)(unsafe.Pointer(unsafe.SliceData(token)))
		code = C.coll_emit_token(emit, context, tokenFlags, bytes, C.int(len(token)), C.int(start), C.int(end))
		return code == C.SQLITE_OK
	}
	err := guarded(func() error {
		tokenize(view(text, size), int(flags), send)
		return nil
	})
	if err != nil {
		logError(err)
		return C.SQLITE_ERROR
	}
	return code
}
