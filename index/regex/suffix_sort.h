/* Suffix sorting by induction (SA-IS, of Nong, Zhang and Chan). Any thread may call it. */
#pragma once

#include <stdint.h>

/* Fills `sorted` with the starts of the `length` suffixes of `text`, in order. The text's last byte is a NUL,
 * and it has no other. */
void suffix_sort(const uint8_t *text, int32_t *sorted, int32_t length);
