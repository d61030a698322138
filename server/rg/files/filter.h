/* Which files and folders ripgrep goes into. In order of precedence: --glob; .rgignore, .ignore and git's
 * ignore files; --ignore-file; the types; and whether the name is hidden. */
#pragma once

#include "index/source/rules.h"
#include "server/rg/print/output.h"

/* What is the same in every folder. It does not change, and threads share it. */
struct filter {
    const struct rg_flags *flags;
    const struct rules *globs, *types, *global, *named;
    bool globs_select, types_select; /* so files that match none are left out */
    char *current_folder;
    struct arena arena;
};

/* Release the filter even after a failure. */
bool filter_init(struct filter *filter, struct output *output, struct error *error);
void filter_release(struct filter *filter);
/* Whether the flags let in what .ignore files or git's ignore files keep out. */
bool filter_overrides_ignore_files(const struct filter *filter);

/* The ignore files of a folder and of those above it. NULL stands for none. */
struct folder_rules;

enum rules_file { RULES_RGIGNORE = 1, RULES_IGNORE = 2, RULES_GITIGNORE = 4, RULES_GIT = 8, RULES_ANY = 15 };

/* The bit of enum rules_file for an entry of a folder, or 0. */
unsigned rules_file_named(const char *name);
/* The rules of the folders above the absolute `folder`, where a search starts. */
const struct folder_rules *filter_start(const struct filter *filter, const char *folder, struct arena *arena);
/* The rules of the absolute `folder`, which may have the `files` of enum rules_file. */
const struct folder_rules *filter_enter(const struct filter *filter, const struct folder_rules *parent,
                                        const char *folder, unsigned files, struct arena *arena);
/* Whether a .rgignore file, which the index does not read, is among them. */
bool folder_rules_have_rgignore(const struct folder_rules *rules);

/* An entry of a folder has two paths: as it is printed and opened, and from the real path of the folder where
 * the search started. */
struct entry_paths {
    const char *shown, *absolute;
};

bool filter_admits(const struct filter *filter, const struct folder_rules *rules, struct entry_paths paths,
                   bool is_folder);
