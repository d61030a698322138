#include "server/rg/search.h"

#include "index/base/os/log.h"
#include "index/base/os/parallel.h"
#include "server/rg/files/advice.h"
#include "server/rg/files/searcher.h"
#include "server/rg/files/traversal.h"

#include <errno.h>
#include <sys/stat.h>

enum { MAX_MAPPED_FILES = 10, MAX_ADVISED_PATHS = 32 };

struct listed {
    char *path;
    enum file_origin origin;
    struct printer printed; /* only its text and what printer_write() needs */
};

struct search {
    struct pattern *pattern;
    const struct filter *filter;
    struct output *output;
    const struct rg_flags *flags;
    struct advice *advice;
    VECTOR(struct listed) list; /* files that are yet to be searched */
    struct searcher searchers[PARALLEL_MAX_WORKERS];
    bool has_stray_thread;
};

static bool is_over(const struct search *search) {
    return search->flags->quiet && search->output->has_matched;
}

/* Leaves the output in the printer that it returns, unless it `streams`. */
static struct printer *search_file(struct search *search, unsigned worker, const char *path,
                                   enum file_origin origin, bool streams) {
    struct searcher *searcher = &search->searchers[worker];
    if (!searcher->printer.output)
        searcher_init(searcher, search->pattern, search->output);
    if (search->pattern) {
        searcher_search(searcher, path, origin, streams);
    } else {
        output_append_path_line(search->output, path, &searcher->printer.text);
        search->output->has_matched = search->output->has_searched = true;
    }
    return &searcher->printer;
}

static void search_listed(void *context, unsigned worker, size_t index) {
    struct search *search = context;
    struct listed *listed = &search->list.items[index];
    if (is_over(search))
        return;
    struct printer *printer =
        search_file(search, worker, listed->path, listed->origin, search->list.count == 1);
    listed->printed = *printer;
    printer->text = (struct buffer){0};
}

static void write_listed(void *context, size_t index) {
    struct listed *listed = &((struct search *)context)->list.items[index];
    if (listed->printed.output)
        printer_write(&listed->printed);
    buffer_release(&listed->printed.text);
    free(listed->path);
}

/* Searches the list on all cores, writes in its order, and empties it. */
static void search_list(struct search *search) {
    parallel_run(&(struct parallel_loop){search->list.count, search_listed, write_listed, search});
    search->list.count = 0;
}

static bool add_to_list(void *context, unsigned worker, struct entry_paths file) {
    (void)worker;
    vector_push(&((struct search *)context)->list, (struct listed){.path = string_copy(file.shown)});
    return true;
}

static bool search_unless_ruled_out(void *context, unsigned worker, struct entry_paths file) {
    struct search *search = context;
    search->output->has_searched = true;
    if (!advice_rules_out(search->advice, file))
        printer_write(search_file(search, worker, file.shown, FILE_FOUND, search->output->is_serial));
    return !is_over(search);
}

static bool note_file(void *context, unsigned worker, struct entry_paths file) {
    (void)worker, (void)file;
    ((struct search *)context)->output->has_searched = true;
    return false;
}

static int compare_listed(const void *a, const void *b) {
    return traversal_compare_paths(((const struct listed *)a)->path, ((const struct listed *)b)->path);
}

/* Searches the files that the watcher has listed. Returns false if the folders have to be read after all. */
static bool search_advised(struct search *search, struct traversal traversal) {
    traversal.visit = add_to_list;
    if (!traversal_follow_list(&traversal, search->advice->root, &search->advice->answer))
        return false;
    /* A file can be both indexed and, from an earlier time, among those passed over. */
    vector_sort(&search->list, compare_listed);
    size_t kept = 0;
    for (size_t i = 0; i < search->list.count; i++)
        if (kept && string_equal(search->list.items[kept - 1].path, search->list.items[i].path))
            free(search->list.items[i].path);
        else
            search->list.items[kept++] = search->list.items[i];
    search->list.count = kept;
    log_debug("rg: no walk; reading %zu files", kept);
    search_list(search);
    /* That the filter admits no file at all is an error, unlike that none matches. */
    traversal.visit = note_file;
    if (!search->output->has_searched && !search->flags->paths.count && !search->output->has_failed)
        traversal_walk(&traversal);
    return true;
}

/* Whether a file that has no match gives no output. */
static bool needs_only_matching_files(const struct rg_flags *flags) {
    return !flags->invert && !flags->passthru && !flags->include_zero &&
           flags->listing != RG_LIST_NOT_MATCHING;
}

static void search_folder(struct search *search, const char *shown) {
    const struct rg_flags *flags = search->flags;
    char *absolute = realpath(*shown ? shown : ".", NULL);
    if (!absolute) {
        output_report(search->output, *shown ? shown : "./", errno);
        return;
    }
    search_list(search);
    const struct pattern *asked =
        needs_only_matching_files(flags) && flags->paths.count <= MAX_ADVISED_PATHS ? search->pattern : NULL;
    bool takes_list = !filter_overrides_ignore_files(search->filter) && !flags->sort_reversed &&
                      (flags->sort ? flags->sort == RG_SORT_PATH : flags->threads != 1);
    struct traversal traversal = {
        search->filter, search->output, {shown, absolute}, search_unless_ruled_out, search};
    search->advice = advice_create(asked, absolute, takes_list ? PREFILTER_LIST : PREFILTER_PATHS);
    bool has_list = search->advice->is_ready && search->advice->answer.form == PREFILTER_LIST;
    if (!has_list || !search_advised(search, traversal)) {
        if (has_list) {
            advice_destroy(search->advice);
            search->advice = advice_create(asked, absolute, PREFILTER_PATHS);
        }
        log_debug("rg: walking %s, %s", absolute,
                  search->advice->is_ready ? "with the watcher's advice" : "without a watcher");
        traversal_walk(&traversal);
    }
    search->has_stray_thread |= !advice_destroy(search->advice);
    free(absolute);
}

static bool are_few_files(const string_list *paths) {
    struct stat status;
    bool are_files = paths->count <= MAX_MAPPED_FILES;
    for (size_t i = 0; are_files && i < paths->count; i++)
        are_files = stat(paths->items[i], &status) == 0 && S_ISREG(status.st_mode);
    return are_files;
}

static void search_named(struct search *search, const char *path, bool is_mapped) {
    struct stat status;
    if (string_equal(path, "-"))
        vector_push(&search->list, (struct listed){.path = string_copy("<stdin>"), .origin = FILE_STDIN});
    else if (stat(path, &status) != 0)
        output_report(search->output, path, errno);
    else if (S_ISDIR(status.st_mode))
        search_folder(search, path);
    else
        vector_push(&search->list, (struct listed){.path = string_copy(path),
                                                   .origin = is_mapped ? FILE_MAPPED : FILE_NAMED});
}

bool search_paths(struct pattern *pattern, const struct filter *filter, struct output *output,
                  enum default_input input) {
    struct search *search = memory_allocate(1, sizeof *search);
    *search = (struct search){pattern, filter, output, .flags = output->flags};
    const string_list *paths = &output->flags->paths;
    bool is_mapped = output->flags->mmap == RG_UNSET ? are_few_files(paths) : output->flags->mmap;
    if (input == INPUT_STDIN)
        search_named(search, "-", false);
    else if (input == INPUT_CURRENT_FOLDER)
        search_folder(search, "");
    for (size_t i = 0; i < paths->count && !is_over(search); i++)
        search_named(search, paths->items[i], is_mapped);
    search_list(search);
    for (size_t i = 0; i < PARALLEL_MAX_WORKERS; i++)
        if (search->searchers[i].printer.output)
            searcher_release(&search->searchers[i]);
    bool is_clean = !search->has_stray_thread;
    vector_release(&search->list);
    free(search);
    return is_clean;
}
