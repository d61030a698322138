/* The questions and answers of workspace_prefilter(), with which `tagseek rg` learns which files it need not
 * read. They are bytes, since they travel between processes of one build. */
#pragma once

#include "index/base/buffer.h"
#include "index/base/strings.h"
#include "index/source/stamp.h"

/* What the asker knows by itself, and so needs no more of. */
enum prefilter_form {
    /* Nothing: it wants the list of what to search, so as not to walk. It gets PREFILTER_PATHS instead if the
     * index lacks part of the folders. Only for a workspace whose watcher has just been drained. */
    PREFILTER_LIST,
    /* The files' paths: it wants the keys of those that cannot match. Likewise only after draining. */
    PREFILTER_PATHS,
    /* The files' paths and stamps: it wants keys that hold whatever the index's age. */
    PREFILTER_STAMPS,
};

struct prefilter_question {
    enum prefilter_form form;
    const char *pattern;   /* for PCRE2; matches every line that is wanted */
    bool may_match_return; /* a match can have a carriage return, which the index's text never has */
    string_list folders;   /* root-relative */
};

struct prefilter_answer {
    enum prefilter_form form;
    /* With PREFILTER_LIST: regular files that may match; and files, links and folders that the index knows
     * nothing about. Both are root-relative, and point into the answer's bytes. */
    VECTOR(const char *) files, others;
    /* Otherwise: a hash table of the keys of the files that cannot match. */
    const char *slots;
    size_t slot_count;
};

struct buffer prefilter_question_pack(const struct prefilter_question *question);
/* Returns false if the bytes are malformed. The pattern points into them. Release `folders` in any case. */
bool prefilter_question_unpack(struct prefilter_question *question, const struct buffer *bytes);

typedef VECTOR(uint64_t) prefilter_keys;
/* The key of a root-relative path; with its stamp for PREFILTER_STAMPS, else with NULL. */
uint64_t prefilter_key(const char *path, const struct stamp *stamp);

void prefilter_answer_pack_list(struct buffer *bytes, const string_list *files, const string_list *others);
void prefilter_answer_pack_keys(struct buffer *bytes, enum prefilter_form form, const prefilter_keys *keys);
/* Returns false if the bytes are malformed. They must outlive the answer, which is released in any case. */
bool prefilter_answer_unpack(struct prefilter_answer *answer, const struct buffer *bytes);
/* Whether the file with this key cannot match. */
bool prefilter_answer_rules_out(const struct prefilter_answer *answer, uint64_t key);
void prefilter_answer_release(struct prefilter_answer *answer);
