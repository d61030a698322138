/* Symbol kinds that hold across languages, and the mapping to them from the kinds of ctags. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The numbers are stored in the index: reordering them needs a new format version. */
enum kind {
    KIND_OTHER,
    KIND_CLASS,
    KIND_PROGRAM,
    KIND_INTERFACE,
    KIND_MODULE,
    KIND_FUNCTION,
    KIND_METHOD,
    KIND_PROCEDURE,
    KIND_CURSOR,
    KIND_TABLE,
    KIND_VARIABLE,
    KIND_FIELD,
    KIND_PROPERTY,
    KIND_CONSTANT,
    KIND_SUBROUTINE,
    KIND_TRIGGER,
    KIND_STRUCT,
    KIND_DEFINE,
    KIND_EXCEPTION,
    KIND_NAMESPACE,
    KIND_PACKAGE,
    KIND_UNION,
    KIND_ENUM,
    KIND_ENUMERATOR,
    KIND_TYPE,
    KIND_CONSTRUCTOR,
    KIND_IMPLEMENTATION,
    KIND_EVENT,
    KIND_LABEL,
    KIND_HEADING,
    KIND_KEY,
    KIND_TARGET,
    KIND_SELECTOR,
    KIND_IMPORT,
    KIND_VIEW,
    KIND_INDEX,
    KIND_PARAMETER,
    KIND_LOCAL,
    KIND_COUNT
};

/* A set of kinds, with one bit for each. */
typedef uint64_t kind_set;
#define KIND_BIT(kind) ((kind_set)1 << (kind))
#define ALL_KINDS (~(kind_set)0)
/* The kinds that are seldom looked for by name, and that symbol search lists only as a fallback. */
#define MINOR_KINDS (KIND_BIT(KIND_LOCAL) | KIND_BIT(KIND_IMPORT) | KIND_BIT(KIND_KEY))

const char *kind_name(enum kind kind);
/* The kind's short tag, which follows the "@" in the token of a definition; see tokens.h. */
const char *kind_tag(enum kind kind);
double kind_default_boost(enum kind kind);
/* The kind's boost in symbol search, unless the settings change the one above. */
double kind_default_symbol_boost(enum kind kind);

/* Finds a kind by its own name or one that ctags uses, ignoring case. Returns false, leaving `*kind` alone,
 * if there is none. */
bool kind_find(const char *name, size_t length, enum kind *kind);
/* The kinds that a user means by one kind: a method is a function too, and a local is a variable. */
kind_set kind_family(enum kind kind);
bool kind_is_callable(enum kind kind);
bool kind_is_member(enum kind kind);
bool kind_is_type(enum kind kind);
/* Whether a kind is that of parameters or locals, which only their own function can see. */
bool kind_is_local(enum kind kind);

/* Maps a tag's kind; one that is not known becomes KIND_OTHER. `scope_kind` may be "". */
enum kind kind_from_ctags(const char *language, const char *name, const char *scope_kind);
/* Whether tags of this ctags kind only announce something defined elsewhere. */
bool kind_is_declaration(const char *ctags_name);
/* Whether we want this ctags kind even where ctags leaves it off. */
bool kind_is_wanted(const char *ctags_name);
