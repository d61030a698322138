#include "index/query/syntax/values.h"

#include "index/analyze/text/identifier.h"
#include "index/base/strings.h"

#include <assert.h>
#include <math.h>
#include <time.h>

enum { SECOND = 1000000000, KILOBYTE = 1024 };

/* Sets the range that passes a comparison with a value. The value stands for everything from `first` to
 * `last`, as a date does for its whole day. */
static void set_bounds(struct node *node, int64_t first, int64_t last) {
    const int64_t bounds[COMPARE_COUNT][2] = {
        [COMPARE_EQUAL] = {first, last},         [COMPARE_BELOW] = {INT64_MIN, first - 1},
        [COMPARE_AT_MOST] = {INT64_MIN, last},   [COMPARE_ABOVE] = {last + 1, INT64_MAX},
        [COMPARE_AT_LEAST] = {first, INT64_MAX},
    };
    node->min = bounds[node->comparison][0];
    node->max = bounds[node->comparison][1];
}

/* The start of a day in local time, in nanoseconds since the epoch, clamped to what 64 bits can hold. */
static int64_t start_of_day(struct tm day) {
    const int64_t limit = INT64_MAX / SECOND - 1;
    day.tm_isdst = -1;
    int64_t seconds = mktime(&day);
    return MAXIMUM(MINIMUM(seconds, limit), -limit) * SECOND;
}

static const char *interpret_date(struct node *node) {
    const char *expected = "a date as mm/dd/yyyy or yyyy-mm-dd";
    struct tm day = {0};
    const char *end = strptime(node->text, strchr(node->text, '/') ? "%m/%d/%Y" : "%Y-%m-%d", &day);
    /* Reject days that do not exist, which timegm() moves into the next month, and short years, which are
     * ambiguous. */
    struct tm normalized = day;
    timegm(&normalized);
    if (!end || *end || day.tm_year + 1900 < 1000 || normalized.tm_mday != day.tm_mday)
        return expected;
    struct tm next_day = day;
    next_day.tm_mday++;
    set_bounds(node, start_of_day(day), start_of_day(next_day) - 1);
    return NULL;
}

static const char *interpret_size(struct node *node) {
    size_t digits = strspn(node->text, "0123456789.");
    char *unit;
    double number = strtod(node->text, &unit);
    bool megabytes = string_among("m mb", unit, strlen(unit));
    if (!digits || digits > 12 || unit != node->text + digits ||
        (*unit && !megabytes && !string_among("k kb", unit, strlen(unit))))
        return "a number of kilobytes";
    double bytes = number * KILOBYTE * (megabytes ? KILOBYTE : 1);
    /* Nobody knows a file's size to the byte, so "=" means to the nearest kilobyte. */
    if (node->comparison == COMPARE_EQUAL)
        set_bounds(node, (int64_t)bytes - KILOBYTE / 2, (int64_t)bytes + KILOBYTE / 2 - 1);
    else
        set_bounds(node, (int64_t)ceil(bytes), (int64_t)floor(bytes));
    return NULL;
}

static const char *interpret_context(struct node *node) {
    static const char *const names[CONTEXT_COUNT] = {"code", "comment comments", "string strings"};
    for (node->context = 0; node->context < CONTEXT_COUNT; node->context++)
        if (string_among(names[node->context], node->text, strlen(node->text)))
            return NULL;
    return "code, comment or string";
}

const char *value_interpret(struct node *node) {
    assert(node->type == NODE_FILTER);
    bool plain = node->form == FORM_WORD || node->form == FORM_PHRASE;
    switch (node->filter) {
    case FILTER_DATE:
    case FILTER_INDEXED:
        return interpret_date(node);
    case FILTER_SIZE:
        return interpret_size(node);
    case FILTER_IN:
        return interpret_context(node);
    case FILTER_KIND:
        return kind_find(node->text, strlen(node->text), &node->kind)
                   ? NULL
                   : "a kind, such as class, function or variable";
    case FILTER_REF:
        return plain && identifier_count(node->text) ? NULL : "a name";
    case FILTER_SECTION:
    case FILTER_META:
    case FILTER_HISTORY:
    case FILTER_AUTHOR:
        return node->form == FORM_FUZZY || node->form == FORM_NEAR ? "a word, prefix, \"phrase\" or /regex/"
                                                                   : NULL;
    default:
        return *node->text ? NULL : "a value";
    }
}
