/* ripgrep's command line, with the meanings of ripgrep 13. */
#pragma once

#include "index/base/arena.h"
#include "index/base/error.h"
#include "index/base/strings.h"

#include <stdint.h>

enum rg_output { RG_LINES, RG_COUNT, RG_COUNT_MATCHES, RG_JSON };
enum rg_listing { RG_LIST_NONE, RG_LIST_MATCHING, RG_LIST_NOT_MATCHING };
enum rg_case { RG_CASE_EXACT, RG_CASE_IGNORED, RG_CASE_SMART };
enum rg_boundary { RG_ANYWHERE, RG_WORD, RG_LINE };
enum rg_engine { RG_ENGINE_DEFAULT, RG_ENGINE_PCRE2, RG_ENGINE_AUTO };
enum rg_color { RG_COLOR_NEVER, RG_COLOR_AUTO, RG_COLOR_ALWAYS, RG_COLOR_ANSI };
enum rg_sort { RG_SORT_NONE, RG_SORT_PATH, RG_SORT_MODIFIED, RG_SORT_ACCESSED };
enum rg_encoding { RG_ENCODING_AUTO, RG_ENCODING_NONE };

enum { RG_UNSET = -1 };

/* A flag that can be repeated, in the order given. */
struct rg_item {
    const char *flag; /* its long name */
    const char *value;
};
typedef VECTOR(struct rg_item) rg_items;

/* Every number is an int64_t, so that one table can set them all. Those marked "or unset" start as RG_UNSET.
 */
struct rg_flags {
    rg_items patterns; /* -e and -f; after rg_flags_parse(), the positional pattern too */
    rg_items globs, types, ignore_files, colors;
    string_list paths;

    int64_t letter_case, boundary, engine, fixed_strings, invert, multiline, dot_matches_all, crlf;
    int64_t text, binary, encoding, search_zip;
    int64_t max_count, max_depth, max_filesize; /* or unset */

    int64_t hidden, follow, one_file_system, unrestricted, glob_ignores_case, ignore_file_ignores_case;
    int64_t no_ignore, no_ignore_dot, no_ignore_vcs, no_ignore_exclude, no_ignore_global, no_ignore_parent;
    int64_t no_ignore_files, no_require_git, sort, sort_reversed, threads;

    int64_t output, listing, files, type_list, quiet, include_zero, only_matching, vimgrep, pretty, passthru;
    int64_t before, after, context, max_columns, max_columns_preview, trim, null, byte_offset;
    int64_t line_number, column, heading, with_filename, color, line_buffered, mmap; /* or unset */
    int64_t no_context_separator, no_messages, no_config, help, version, ignored;
    const char *replacement, *path_separator, *context_separator, *match_separator, *context_field_separator;

    const char *unserved; /* the first flag that only the real ripgrep can serve, or NULL */
    struct arena arena;
};

/* Parses the file that RIPGREP_CONFIG_PATH names, and then `arguments`, which end with NULL. It stops at an
 * unserved flag. Release the flags even after a failure. */
bool rg_flags_parse(struct rg_flags *flags, char **arguments, struct error *error);
void rg_flags_release(struct rg_flags *flags);
/* Prints the flags that are served. */
void rg_flags_print_help(void);
