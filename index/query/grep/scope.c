#include "index/query/grep/scope.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"
#include "index/source/rules.h"

/* Globs are matched as gitignore rules. So a glob that selects gives the verdict "ignore", and one that
 * excludes, with its "!", gives "keep". */
#define SELECTED VERDICT_IGNORE
#define EXCLUDED VERDICT_KEEP

static bool passes_globs(const struct rules *rules, bool any_selects, const char *path) {
    enum verdict verdict = rules_judge(rules, path, false);
    if (verdict == EXCLUDED || (verdict != SELECTED && any_selects))
        return false;
    char *folder = string_copy(path), *slash;
    while ((slash = strrchr(folder, '/')) && verdict != EXCLUDED) {
        *slash = '\0';
        verdict = rules_judge(rules, folder, true);
    }
    free(folder);
    return verdict != EXCLUDED;
}

static bool passes_lists(const struct grep_request *request, const struct doc_info *file) {
    bool in_paths = !request->paths.count, of_types = !request->types.count;
    for (size_t i = 0; i < request->paths.count && !in_paths; i++)
        in_paths = path_below(request->paths.items[i], file->path);
    for (size_t i = 0; i < request->types.count && !of_types; i++)
        of_types = language_is_called(request->types.items[i], file->language, file->path);
    return in_paths && of_types;
}

/* Whether a grep skips a member of an archive or a binary, as ripgrep would. The members of an archive that
 * is itself a root were asked for, and are not skipped. */
static bool is_hidden(const struct grep_request *request, const struct corpus_part *part,
                      const struct doc_info *file) {
    return file->file_class >= FILE_CLASS_ARCHIVED && !request->with_members &&
           !(part->boosts->outside && file->file_class == FILE_CLASS_ARCHIVED);
}

file_set scope_select(const struct corpus *corpus, const struct grep_request *request) {
    if (!request->globs.count && !request->paths.count && !request->types.count) {
        file_set all = memory_copy(corpus->live, file_set_words(corpus) * sizeof *corpus->live);
        for (const struct corpus_part *part = corpus->parts.items;
             part && part < corpus->parts.items + corpus->parts.count; part++)
            for (size_t i = 0; part->count && part->doc_table->has_members && i < part->count; i++)
                if (is_hidden(request, part, &part->doc_table->files.items[i]))
                    bitset_remove(all, part->first + i);
        return all;
    }
    struct arena arena = {0};
    const struct rules *rules = NULL;
    bool any_selects = false;
    for (size_t i = 0; i < request->globs.count; i++) {
        rules = rules_add_glob(rules, request->globs.items[i], GLOB_SAME_CASE, &arena);
        any_selects |= *request->globs.items[i] != '!';
    }
    file_set selected = file_set_create(corpus);
    FOR_EACH_FILE_UNTIL_CANCEL (doc_id, corpus, corpus->live) {
        const struct doc_info *file = corpus_file(corpus, doc_id);
        if (!is_hidden(request, corpus_part_of(corpus, doc_id), file) && passes_lists(request, file) &&
            (!rules || passes_globs(rules, any_selects, file->path)))
            bitset_add(selected, doc_id);
    }
    arena_release(&arena);
    return selected;
}
