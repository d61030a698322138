/* How far a declaration has got, and the rules for which macros in it to expand, drop or leave. A name is a
 * macro somewhere in a large workspace and a function or a field elsewhere, so its place decides. */
#pragma once

#include "index/analyze/macros/token_stream.h"
#include "index/analyze/macros/visible_macros.h"

enum scope_kind {
    /* Scopes that hold declarations. */
    SCOPE_FILE, /* or a namespace */
    SCOPE_RECORD,
    SCOPE_ENUM,
    SCOPE_PARAMETERS,
    /* Stretches in which no macro is expanded. */
    SCOPE_BODY,
    SCOPE_INITIALIZER,
    SCOPE_TEMPLATE_ARGUMENTS,
    SCOPE_BASES, /* a class's bases, or a constructor's initializers */
};

struct declaration {
    struct pp_token tag;   /* the name after `struct` or the like */
    enum scope_kind opens; /* what a brace would open, if `opens_scope` */
    bool opens_scope, wants_tag;
    bool is_started; /* by more than specifiers */
    bool has_type, has_name, has_parameters;
    bool is_doubtful; /* the type or the name may be a macro that nobody defines, so the other may be wrong */
    bool follows_record, is_static, is_typedef, is_alias;
};

struct scope {
    enum scope_kind kind;
    uint32_t depth;       /* of the brackets that are open, in a stretch without declarations */
    struct pp_token name; /* of a record */
    bool is_opened_by_macro;
    struct declaration declaration;
};

struct rewriter {
    struct token_stream stream;
    struct visible_macros macros;
    bool is_cplusplus;
    /* Whether to expand macros that open more braces than they close, or fewer; and whether one was. */
    bool allows_unbalanced, has_unbalanced;
};

/* Looks at the word at the front of the stream, which is no keyword. Returns true if it was taken for a
 * macro, and the stream has changed. */
bool declaration_rewrite_macro(struct rewriter *rewriter, struct scope *scope);
/* Expands the macro at the front of the stream if it closes more braces than it opens, and says whether it
 * did. */
bool declaration_expand_closer(struct rewriter *rewriter);
