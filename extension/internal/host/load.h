// What the loadable extension and package auto share.
#ifndef LOAD_H
#define LOAD_H

#include <sqlite3.h>

// coll_load gives a connection the collations, functions and tokenizers. It is an extension's
// entry point, with one more argument: whether SQLite is still opening the connection.
int coll_load(sqlite3 *db, char **error, const sqlite3_api_routines *api, int opening);

#endif
