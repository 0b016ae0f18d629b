package engine

import (
	"context"
	"encoding/binary"
	"errors"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/collsqlite/collsqlite/internal/sqltext"
)

// Peek calls read, which may call Dump for one database, and leaves the
// connection with the locks that it had. A read lock that stayed in the program's
// transaction would keep its first write from waiting, or make it fail under WAL.
//
// Unless wait is set, a locked file is an error at once. With it, Peek waits as a
// statement of the program's would, and its error is modernc's.
func (c *Conn) Peek(ctx context.Context, database string, wait bool, read func() error) (err error) {
	if !wait {
		defer c.jumpQueue(database)()
	}
	defer c.releaseAfterwards(database)()
	if wait {
		defer c.private()()
		// The open row holds the lock.
		rows, openErr := c.raw.QueryContext(ctx, "SELECT count(*) FROM "+sqltext.Quote(database)+".sqlite_schema", nil)
		if openErr != nil {
			return openErr
		}
		defer func() { err = errors.Join(err, rows.Close()) }()
	}
	handler := c.db.FbusyHandler
	c.db.FbusyHandler = sqlite3.TBusyHandler{}
	defer func() { c.db.FbusyHandler = handler }()
	return read()
}

// jumpQueue lets a read start although a writer in the shared cache waits for the
// readers to leave. Until end is called no other connection can act, so that one loses nothing.
func (c *Conn) jumpQueue(database string) (end func()) {
	btree := c.btree(database)
	if btree == nil || btree.Fsharable == 0 {
		return func() {}
	}
	c.lockShared()
	flags := &at[sqlite3.TBtShared](btree.FpBt).FbtsFlags
	pending := *flags & sqlite3.BTS_PENDING
	*flags &^= pending
	return func() {
		*flags |= pending
		c.unlockShared()
	}
}

// btree returns the connection's own handle on a database's b-tree, or nil if that is not open.
func (c *Conn) btree(database string) *sqlite3.TBtree {
	for _, db := range c.databases() {
		if db.FpBt != 0 && cString(db.FzDbSName) == database {
			return at[sqlite3.TBtree](db.FpBt)
		}
	}
	return nil
}

// releaseAfterwards returns a func that ends a read transaction on a database, if
// there is none now. SQLite does the same when it reads a schema for itself.
func (c *Conn) releaseAfterwards(database string) func() {
	btree := c.btree(database)
	if btree == nil || btree.FinTrans != sqlite3.TRANS_NONE {
		return func() {}
	}
	return func() {
		if btree.FinTrans != sqlite3.TRANS_READ {
			return
		}
		// SQLite keeps the lock while statements are reading. These read other files, as this one had no transaction.
		readers := c.db.FnVdbeRead
		c.db.FnVdbeRead = 0
		btreeCommit(c.tls, uintptr(unsafe.Pointer(btree))) // It writes nothing, so it cannot fail.
		c.db.FnVdbeRead = readers
	}
}

// Dump returns the values of a query's rows as text, each after its length as a
// uvarint, and the stamp that a database had at the first row.
func (c *Conn) Dump(database, query string) (dump []byte, stamp Stamp, err error) {
	err = c.run(query, func(statement uintptr) {
		if dump == nil {
			dump = make([]byte, 0, 1024)
			stamp = c.Stamp(database)
		}
		for i := range sqlite3.Xsqlite3_column_count(c.tls, statement) {
			text := sqlite3.Xsqlite3_column_text(c.tls, statement, i)
			size := sqlite3.Xsqlite3_column_bytes(c.tls, statement, i)
			dump = binary.AppendUvarint(dump, uint64(size))
			dump = append(dump, view(text, size)...)
		}
	})
	return dump, stamp, err
}

// Cookie returns the version of a database's schema that is in its file. It does not wait.
func (c *Conn) Cookie(ctx context.Context, database string) (cookie int32, err error) {
	if cookie, ok := c.headerCookie(database); ok {
		return cookie, nil
	}
	err = c.Peek(ctx, database, false, func() error {
		return c.run("PRAGMA "+sqltext.Quote(database)+".schema_version", func(statement uintptr) {
			cookie = sqlite3.Xsqlite3_column_int(c.tls, statement, 0)
		})
	})
	return cookie, err
}

// headerCookie reads the cookie of a file that has a rollback journal without a lock, as even
// a brief one can make a writer fail. A change that is not committed only causes a needless read.
func (c *Conn) headerCookie(database string) (cookie int32, ok bool) {
	const (
		headerSize        = 48
		readVersionOffset = 19
		cookieOffset      = 40
		rollbackJournal   = 1
	)
	btree := c.btree(database)
	if btree == nil || btree.FinTrans != sqlite3.TRANS_NONE {
		return 0, false
	}
	// The connections of a shared cache have one file handle, and a VFS may seek in it before it reads.
	c.lockShared()
	defer c.unlockShared()
	file := c.file(database)
	if file == 0 {
		return 0, false
	}
	buffer := c.tls.Alloc(headerSize)
	defer c.tls.Free(headerSize)
	methods := at[sqlite3.Tsqlite3_io_methods](at[sqlite3.Tsqlite3_file](file).FpMethods)
	if funcAt[fileRead](methods.FxRead)(c.tls, file, buffer, headerSize, 0) != sqlite3.SQLITE_OK {
		return 0, false
	}
	header := at[[headerSize]byte](buffer)
	return int32(binary.BigEndian.Uint32(header[cookieOffset:])), header[readVersionOffset] == rollbackJournal
}

type fileRead = func(tls *libc.TLS, file, buffer uintptr, size int32, offset int64) int32

// file returns a database's sqlite3_file, or 0 if it is in memory. It is called under lockShared.
func (c *Conn) file(database string) uintptr {
	const size = 8
	out := c.tls.Alloc(size)
	defer c.tls.Free(size)
	err := c.withCString(database, func(name uintptr) int32 {
		return sqlite3.Xsqlite3_file_control(c.tls, c.handle, name, sqlite3.SQLITE_FCNTL_FILE_POINTER, out)
	})
	if err != nil {
		return 0
	}
	file := *at[uintptr](out)
	if at[sqlite3.Tsqlite3_file](file).FpMethods == 0 {
		return 0
	}
	return file
}
