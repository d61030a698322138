/* The FTS5 tokenizer "tagseek". It breaks no words: it only reads back the token streams that tokens_make()
 * wrote. FTS5 needs it to open the table, and tests insert rows through it to check inverter.c. */
#pragma once

#include "index/store/db/database.h"

/* Registers the tokenizer. Every connection needs this before it touches the terms table. Fails the database
 * if SQLite lacks FTS5. */
void terms_register(struct database *database);
