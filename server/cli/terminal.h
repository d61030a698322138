/* The commands' output for people. Colour and the progress bar appear only on a terminal, where the control
 * characters in users' text are also made harmless. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>
#include <stdio.h>

enum style { STYLE_PLAIN, STYLE_PATH, STYLE_NUMBER, STYLE_MATCH, STYLE_FAINT, STYLE_GOOD, STYLE_BAD };

bool terminal_has_colour(FILE *stream);
/* Writes untrusted text, such as a file's name or contents, with control characters escaped on a terminal. */
void terminal_write(FILE *stream, enum style style, const char *text, size_t length);
void terminal_print(FILE *stream, enum style style, const char *text);
/* "PATH:LINE:COLUMN:", counting from 1 and in bytes, as editors expect of grep. */
void terminal_print_place(const char *path, const struct span *span);
/* "PATH-LINE-". */
void terminal_print_context_place(const char *path, uint32_t line);
/* A line for each factor of a score, indented by `depth` and more. Harmless with NULL. */
void terminal_print_explanation(const struct explanation *explanation, int depth);
/* One line on stdout. Takes over `value`. */
void terminal_print_json(json_t *value);

/* Prints each remark on stderr, after what is on stdout, and releases the list. */
void terminal_remark(string_list *remarks);
/* "tagseek: TEXT" on stderr. Any thread may call this and terminal_show_progress(). */
void terminal_warn(const char *text);
/* Draws the bar on stderr; NULL wipes it. */
void terminal_show_progress(const struct progress *progress);
/* Whether any function here has written to stdout. */
bool terminal_has_printed(void);
