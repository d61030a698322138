/* A tagger: one long-lived child that runs in the filter mode of ctags. It is ctags itself, or
 * tagseek-tagger, which speaks the same protocol. It belongs to one thread.
 *
 * The tab output of filter mode is much cheaper than the JSON of interactive mode. The child never sees the
 * workspace: the decoded text is in a memory file, which it reaches by a link in a scratch folder. The link
 * bears a file name by which the child picks the parser. */
#pragma once

#include "index/analyze/ctags/tags.h"
#include "index/base/error.h"
#include "index/base/os/thread.h"
#include "index/base/strings.h"

enum { TAGGER_MAX_TAGS = 2000000 }; /* of one text */

struct tagger;

/* The child is started by the first tagger_run(). For `scratch_folder`, see tagger_folder.h. */
struct tagger *tagger_create(const char *scratch_folder);
void tagger_destroy(struct tagger *tagger);

struct tagger_request {
    const char *name;           /* of the tagger, for messages */
    const char *program;        /* must outlive the child, which is restarted when this pointer changes */
    const string_list *options; /* besides those of filter mode */
    const char *file_name;
    const struct buffer *text;
    int64_t milliseconds; /* the timeout */
    const atomic_bool *cancel;
};

/* Gives the child's output to `reader`, whose symbols a failure empties. ERROR_INVALID means that the text is
 * at fault: the child hung or died on it. */
bool tagger_run(struct tagger *tagger, const struct tagger_request *request, struct tag_reader *reader,
                struct error *error);
