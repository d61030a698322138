/* How well a typed text fits the path of a file: as its name, a tail of its path, an abbreviation of either,
 * or words of it in any order. */
#pragma once

#include "index/query/symbol/query.h"
#include "index/store/docs/doc_table.h"
#include "index/tagseek.h"

enum { MAX_PATH_WORDS = 12 };

struct file_query {
    /* The text, cut at spaces and slashes. */
    struct scope_word words[MAX_PATH_WORDS];
    size_t word_count;
    bool has_slash;     /* so the last word is the name, and those before it are folders, in order */
    bool ends_in_slash; /* all the words are folders */
    bool has_extension;
    /* The whole text, and what stands for the base name: the last word if there is a slash, else the whole.
     */
    struct reading whole, name;
    struct reading stem;   /* `name` without its extension */
    const char *extension; /* with its dot; "" for none */
    size_t longest_word;   /* an index of `words` */
    /* Private. */
    char *text;
    uint32_t whole_letters, name_letters;
};

/* False if the text cannot name a file, as when it has too many words. Release the query in any case. */
bool file_query_parse(struct file_query *query, const char *text);
void file_query_release(struct file_query *query);

struct file_match {
    int points;     /* on the scale of the match signal of symbols; 0 for no match */
    enum tier tier; /* of the match in the base name; TIER_NONE if the path matched in another way */
    const struct reading *reading; /* that has this tier */
    size_t length;                 /* of what it matched: the base name, or that without its extension */
};

/* With `allows_typo`, a name with one wrong letter matches too. */
struct file_match file_query_match(const struct file_query *query, const struct doc_info *file,
                                   bool allows_typo);
/* The letters of the file's base name that a match covers. The ranges live in `arena`. */
struct byte_ranges file_query_highlights(const struct file_query *query, const char *path,
                                         struct file_match match, struct arena *arena);
