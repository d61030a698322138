/* The keywords of C and C++, and of their compilers, by the part that they play in a declaration. */
#pragma once

#include "index/analyze/macros/pp_token.h"

enum keyword {
    KEYWORD_NONE,
    KEYWORD_SPECIFIER, /* static, const, inline: the declaration's type is still to come, or already there */
    KEYWORD_TYPE,
    KEYWORD_TYPEOF,
    KEYWORD_ATTRIBUTE, /* followed by parentheses that declare nothing */
    KEYWORD_RECORD,    /* struct, union, class */
    KEYWORD_ENUM,
    KEYWORD_NAMESPACE,
    KEYWORD_TEMPLATE,
    KEYWORD_OPERATOR,
    KEYWORD_ACCESS,    /* public, protected, private */
    KEYWORD_STATEMENT, /* starts a statement or an expression, and never a declaration */
};

enum keyword keyword_of(struct pp_token token);
/* Whether a word is one of the compilers' attributes that have no arguments, spelled as a macro would be:
 * __packed, UNUSED. */
bool keyword_is_attribute_name(struct pp_token token);
