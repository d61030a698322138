/* The literals that a regex requires: looking for them is much faster than running the regex everywhere. */
#pragma once

#include "index/base/strings.h"
#include "index/regex/expression.h"

enum { MAX_LITERALS = 8 };

/* A string, or with `folds` any spelling of it in ASCII's two cases. */
struct literal {
    char text[32];
    uint8_t length;
    uint8_t rarest[2]; /* the indexes of the bytes that are least likely in text */
    bool folds;
};

/* Every match has one of these in it. There are none if no set is worth looking for. */
struct literals {
    struct literal items[MAX_LITERALS];
    size_t count;
};

struct literals literals_required(const struct expression *expression);
/* The first occurrence at or after `at`; `end` if there is none. */
const char *literal_find(const struct literal *literal, const char *at, const char *end);
