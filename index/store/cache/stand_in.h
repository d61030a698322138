/* The private temporary folder that stands in for an index folder that is read-only or full:
 *
 *   TMPDIR/tagseek-UID/NAME-HASH/   an index folder like any other; NAME and HASH are from the one it
 * replaces stands-in-because  the warning for the user ran-out            the bytes that were free in the
 * replaced folder when a write last failed for space
 *
 * index_folder_choose() in tagseek.h decides between the two. Any thread may call these functions. */
#pragma once

/* Why `index_folder` stands in for another, for the caller to free; NULL if it does not. */
char *stand_in_reason(const char *index_folder);
/* Records that a write in `index_folder` has failed for lack of space, so that later processes avoid the
 * folder until its disk has much more room. */
void stand_in_note_full(const char *index_folder);
