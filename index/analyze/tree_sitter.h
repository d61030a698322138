/* Finds tagseek-tagger, the program that tags some languages with tree-sitter, and chooses its grammar for a
 * file. A build may lack the program; ctags then tags those languages too. Any thread may call these. */
#pragma once

/* The last argument that tagseek-tagger must get. Raise its number whenever a file could get other tags: a
 * tagger of another version then refuses to run, and indexes are rebuilt. */
#define TREE_SITTER_TAGGER_VERSION "--tagger-version=4"
#define TREE_SITTER_TAGGER_NAME "tagseek-tagger"

/* The path of the tagger: beside this program, or in ../libexec/tagseek from there. NULL if there is none. */
const char *tree_sitter_program(void);
/* The file name that makes the tagger parse a file of this language and name; NULL if it has no grammar. */
const char *tree_sitter_file_name(const char *language, const char *file_name);
/* The languages that have a grammar, as a list for people to read. */
extern const char tree_sitter_languages[];
