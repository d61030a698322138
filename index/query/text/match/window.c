#include "index/query/text/match/window.h"

#include <stdbool.h>

/* Beyond this many hits, a window is taken to have as many gaps as positions. That bounds the work. */
enum { MAX_MEASURED_HITS = 4 * MAX_WINDOW_TERMS };

static struct window measure(const struct term_hit *first, const struct term_hit *last) {
    struct window window = {.start = first->start, .end = first->start + first->span};
    if (last - first > MAX_MEASURED_HITS)
        return (struct window){
            .start = first->start, .end = last->start + last->span, .gaps = last->start - first->start};
    for (const struct term_hit *hit = first + 1; hit <= last; hit++) {
        window.gaps += hit->start > window.end ? hit->start - window.end : 0;
        window.ordered += hit->start == window.end && hit->term == hit[-1].term + 1;
        window.end = MAXIMUM(window.end, hit->start + hit->span);
    }
    return window;
}

struct window window_find_best(const struct term_hit *hits, size_t count) {
    uint64_t wanted = 0, present = 0;
    for (size_t i = 0; i < count; i++)
        wanted |= (uint64_t)1 << hits[i].term;
    uint32_t counts[MAX_WINDOW_TERMS] = {0}, term_count = (uint32_t)__builtin_popcountll(wanted);
    struct window best = {0};
    for (size_t first = 0, last = 0; last < count; last++) {
        counts[hits[last].term]++;
        present |= (uint64_t)1 << hits[last].term;
        for (; counts[hits[first].term] > 1; first++)
            counts[hits[first].term]--;
        /* A window that has its last term twice is no better than a shorter one. */
        if (present != wanted || (best.term_count && counts[hits[last].term] > 1))
            continue;
        struct window window = measure(&hits[first], &hits[last]);
        window.term_count = term_count;
        window.ordered = MINIMUM(window.ordered, term_count - 1);
        if (!best.term_count || window.gaps < best.gaps ||
            (window.gaps == best.gaps && window.ordered > best.ordered))
            best = window;
        if (!best.gaps && best.ordered == term_count - 1)
            break;
    }
    return best;
}
