/* The patterns of one command, combined and translated. It does not change, and threads share it. */
#pragma once

#include "index/regex/pcre.h"
#include "server/rg/flags/flags.h"
#include "server/rg/match/literals.h"

#include <pthread.h>

struct pattern {
    bool is_empty;      /* there is no pattern, as with an empty -f file, so nothing matches */
    bool spans_lines;   /* with --multiline: a match can have a newline */
    bool crosses_lines; /* the codes could match across lines although they should not, so give them one at a
                           time */
    bool crlf;
    struct literals literals;
    pcre2_code *ascii; /* for text that is ASCII; NULL if the pattern has more than that */
    /* What the index is asked for: it matches some part of each line that is wanted. NULL if there is none.
     */
    char *for_index;
    bool may_match_return;
    /* Private. The code for any text is compiled when it is first needed. */
    char *unicode_text;
    pcre2_code *unicode;
    pthread_mutex_t mutex;
};

/* A failure is ERROR_INVALID if ripgrep would refuse the patterns too. Release the pattern in any case. */
bool pattern_compile(struct pattern *pattern, const struct rg_flags *flags, struct error *error);
/* The code for text that need not be ASCII, or even UTF-8. */
const pcre2_code *pattern_unicode(struct pattern *pattern);
void pattern_release(struct pattern *pattern);
