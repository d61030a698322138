/* Tags one text, with ctags or with tree-sitter. */
#pragma once

#include "index/analyze/ctags/tagger.h"
#include "index/analyze/language.h"
#include "index/analyze/macros/visible_macros.h"

/* The children of one thread. Each is started when it is first needed. */
struct taggers {
    struct tagger *ctags, *tree_sitter;
};

struct taggers taggers_create(const char *scratch_folder);
void taggers_release(struct taggers *taggers);

struct tagging {
    const struct taggers *taggers;
    const struct catalog *catalog; /* NULL while ctags is missing */
    double timeout;                /* seconds for a small text; a large one gets more */
    const atomic_bool *cancel;
    const char *file_name;
    const struct buffer *text;
    struct language language;
    struct macro_sources macros;
    struct symbols symbols;  /* the result, in order of position */
    macro_names used_macros; /* from tag_preprocessed() */
};

bool tagging_suits_ctags(const struct tagging *tagging);
bool tagging_suits_preprocessing(const struct tagging *tagging);
bool tagging_suits_tree_sitter(const struct tagging *tagging);

/* These fill in the symbols, and leave none after a failure. ERROR_INVALID means that the text is at fault.
 * ctags may also settle the language. */
bool tag_with_ctags(struct tagging *tagging, struct error *error);
/* Has ctags tag C or C++ after the macros in its declarations are expanded. */
bool tag_preprocessed(struct tagging *tagging, struct error *error);
/* ctags stands in where tree-sitter fails, and for the parts of the text that tree-sitter cannot parse. */
bool tag_with_tree_sitter(struct tagging *tagging, struct error *error);

/* Adds the symbols that ctags finds within `ranges`, where there are none yet. */
bool tagging_add_from_ctags(struct tagging *tagging, const struct syntax_error *ranges, size_t count,
                            kind_set kinds, struct error *error);
