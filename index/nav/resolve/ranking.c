#include "index/nav/resolve/ranking.h"

#include "index/base/os/path.h"
#include "index/nav/code/extent.h"

enum {
    MAX_CHOSEN = 200,
    /* With more definitions left, the signals that look each one up in the graph are skipped. */
    MAX_TRACED = 400,
    FAR = 1 << 20, /* the distance of a file that no import reaches */
};

struct ranker {
    struct navigator *navigator;
    const struct site *site;
    const struct origin *origin;
    const char *name; /* of the definitions, which an import may have changed at the site */
    const definition_list *all;
    enum sought sought;
    definition_list left;
    symbol_list around;
    bool has_reach;
    struct table reached; /* the vertices that the subject's imports reach, by path */
    const char *known_language;
    const struct dialect *known_dialect;
    const struct module_system *known_system;
};

/* Scores a definition by one criterion; higher is better. The by_ functions below are the signals. */
typedef int ranking_signal(struct ranker *ranker, const struct definition *definition);

/* Keeps the definitions that score highest by one signal. */
static void keep_best(struct ranker *ranker, ranking_signal *score_of) {
    int best = INT32_MIN;
    size_t kept = 0;
    for (size_t i = 0; i < ranker->left.count; i++) {
        int score = score_of(ranker, &ranker->left.items[i]);
        kept = score > best ? 0 : kept;
        best = MAXIMUM(best, score);
        if (score == best)
            ranker->left.items[kept++] = ranker->left.items[i];
    }
    ranker->left.count = kept;
}

/* Caches the dialect and the module system of a definition's language in the ranker's known_ fields. */
static void learn_language(struct ranker *ranker, const struct definition *definition) {
    if (!ranker->known_dialect || !string_equal(ranker->known_language, definition->language)) {
        ranker->known_language = definition->language;
        ranker->known_dialect = dialect_of(definition->language);
        ranker->known_system = module_system_of(definition->language);
    }
}

/* Whether a definition is in the subject. */
static bool is_own(const struct ranker *ranker, const struct definition *definition) {
    return navigator_is_subject(ranker->navigator, definition->source, definition->path);
}

/* How many imports lie between the subject and a definition's file; FAR if none leads there. */
static int distance_to(struct ranker *ranker, const struct definition *definition) {
    struct navigator *navigator = ranker->navigator;
    if (!navigator->subject || definition->source != navigator->subject->source)
        return FAR;
    if (!ranker->has_reach) {
        vertex_list reached = graph_reach(navigator->graph, navigator->vertex, TO_DEPENDENCIES, FAR);
        for (size_t i = 0; i < reached.count; i++)
            table_put(&ranker->reached, reached.items[i]->path, strlen(reached.items[i]->path),
                      reached.items[i]);
        vector_release(&reached);
        ranker->has_reach = true;
    }
    const struct vertex *vertex = table_get(&ranker->reached, definition->path, strlen(definition->path));
    return vertex ? (int)vertex->depth - 1 : FAR;
}

static bool is_imported(const struct ranker *ranker, const struct definition *definition) {
    for (size_t i = 0; ranker->origin->type == ORIGIN_NAME && i < ranker->origin->paths.count; i++)
        if (definition->source == ranker->navigator->subject->source &&
            strcmp(ranker->origin->paths.items[i], definition->path) == 0)
            return true;
    return false;
}

static bool can_be_meant(struct ranker *ranker, const struct definition *definition) {
    const struct code *subject = ranker->navigator->subject;
    learn_language(ranker, definition);
    if (definition->kind == KIND_IMPORT)
        return is_own(ranker, definition) && ranker->origin->type == ORIGIN_NONE;
    if (!subject || is_own(ranker, definition))
        return ranker->origin->type != ORIGIN_OUTSIDE ||
               (ranker->site->qualifier == NO_LEXEME && !kind_is_member(definition->kind));
    /* A module that could not be resolved may still be in the workspace, under a path that resolution does
     * not try. */
    if (ranker->origin->type == ORIGIN_OUTSIDE &&
        !path_has_module(definition->path, ranker->origin->import->module))
        return false;
    return code_has(subject, DIALECT_PROSE) || !(ranker->known_dialect->traits & DIALECT_PROSE);
}

static int by_visibility(struct ranker *ranker, const struct definition *definition) {
    const struct code *subject = ranker->navigator->subject;
    if (!subject || is_own(ranker, definition) || is_imported(ranker, definition))
        return 1;
    learn_language(ranker, definition);
    const struct module_system *system = ranker->known_system;
    if (definition->file_scope)
        return system && system->textual && distance_to(ranker, definition) < FAR;
    return !system || !system->is_private_to_folder || !system->is_private_to_folder(ranker->site->name) ||
           path_shares_folder(subject->path, definition->path);
}

static int by_dialect(struct ranker *ranker, const struct definition *definition) {
    const struct code *subject = ranker->navigator->subject;
    learn_language(ranker, definition);
    if (!subject)
        return !(ranker->known_dialect->traits & DIALECT_PROSE);
    return ranker->known_dialect == subject->lexemes.dialect &&
           (*ranker->known_dialect->extensions ||
            string_equal(definition->language, ranker->navigator->vertex->language));
}

/* Whether a definition belongs to one of the types, functions or modules that enclose the site. */
static bool is_around(const struct ranker *ranker, const struct definition *definition) {
    for (size_t i = 0; i < ranker->around.count; i++)
        if (container_is_named(definition->container, ranker->around.items[i]->name) ||
            (*ranker->around.items[i]->container &&
             string_equal(definition->container, ranker->around.items[i]->container)))
            return true;
    return false;
}

/* Whether a definition lies inside another function of the subject, where the site cannot name it. */
static bool is_in_other_function(const struct ranker *ranker, const struct definition *definition) {
    const struct symbols *symbols = &ranker->navigator->subject->analysis->symbols;
    for (size_t i = 0; *definition->container && is_own(ranker, definition) && i < symbols->list.count; i++)
        if (kind_is_callable(symbols->list.items[i].kind) &&
            container_is_named(definition->container, symbols->list.items[i].name) &&
            !string_equal(symbols->list.items[i].name, ranker->site->name))
            return !is_around(ranker, definition);
    return false;
}

enum fit { FIT_NONE, FIT_POOR, FIT_FAIR, FIT_GOOD };

static int fit_of_bare_name(struct ranker *ranker, const struct definition *definition) {
    const struct code *subject = ranker->navigator->subject;
    enum kind kind = definition->kind;
    if (kind_is_member(kind)) {
        bool is_constructor = container_is_named(definition->container, ranker->site->name);
        if (is_imported(ranker, definition) ||
            (code_has(subject, DIALECT_BARE_MEMBERS) && is_around(ranker, definition)))
            return is_constructor ? FIT_FAIR : FIT_GOOD;
        return code_has(subject, DIALECT_BARE_MEMBERS) && kind == KIND_METHOD ? FIT_POOR : FIT_NONE;
    }
    /* In C, only a typedef goes without `struct`. */
    if (code_has(subject, DIALECT_PREPROCESSOR) &&
        (kind == KIND_STRUCT || kind == KIND_UNION || kind == KIND_ENUM) &&
        string_ends_with(subject->path, ".c"))
        return FIT_POOR;
    return is_in_other_function(ranker, definition) ? FIT_NONE : FIT_GOOD;
}

/* How well the kind of a definition suits the syntax at the site, as an enum fit. */
static int by_fit(struct ranker *ranker, const struct definition *definition) {
    const struct site *site = ranker->site;
    enum kind kind = definition->kind;
    if (kind == KIND_IMPORT || kind == KIND_PACKAGE || kind == KIND_LABEL || kind == KIND_IMPLEMENTATION)
        return FIT_NONE;
    if (site->index == NO_LEXEME)
        return FIT_GOOD;
    if (site->tagged)
        return site->tagged & KIND_BIT(kind) ? FIT_GOOD : kind == KIND_DEFINE ? FIT_FAIR : FIT_NONE;
    if (site->is_key)
        return kind_is_member(kind) ? FIT_GOOD : FIT_FAIR;
    if (site->qualifier == NO_LEXEME || is_imported(ranker, definition))
        return fit_of_bare_name(ranker, definition);
    if (!site->is_member)
        return container_is_named(definition->container, site->name) ? FIT_FAIR : FIT_GOOD;
    /* Python's attributes are variables of their class. In other languages a dot may follow a module. */
    bool in_type = *definition->container &&
                   !code_has(ranker->navigator->subject, DIALECT_PREPROCESSOR | DIALECT_SHORT_DECLARATIONS) &&
                   !is_in_other_function(ranker, definition);
    return kind_is_member(kind) || in_type ? FIT_GOOD : FIT_POOR;
}

static int by_import(struct ranker *ranker, const struct definition *definition) {
    return is_own(ranker, definition) && ranker->site->qualifier == NO_LEXEME && !*definition->container
               ? 2
               : is_imported(ranker, definition);
}

static int by_surroundings(struct ranker *ranker, const struct definition *definition) {
    for (size_t i = 0; i < ranker->around.count; i++)
        if (container_is_named(definition->container, ranker->around.items[i]->name))
            return FAR - (int)i;
    return is_around(ranker, definition) && kind_is_member(definition->kind);
}

/* Prefers definitions or declarations, whichever are sought. */
static int by_kind(struct ranker *ranker, const struct definition *definition) {
    return definition->declaration == (ranker->sought == SOUGHT_DECLARATION);
}

/* A definition is as near as the header that declares it, if its file includes that header. */
static int distance_by_header(struct ranker *ranker, const struct definition *definition) {
    struct graph *graph = ranker->navigator->graph;
    struct vertex *vertex = ranker->left.count <= MAX_TRACED && !definition->file_scope
                                ? graph_find(graph, definition->path)
                                : NULL;
    int best = FAR;
    for (size_t i = 0; vertex && i < ranker->all->count; i++) {
        const struct definition *declared = &ranker->all->items[i];
        int distance = declared->declaration && string_equal(declared->container, definition->container)
                           ? distance_to(ranker, declared)
                           : FAR;
        const vertex_list *edges = distance < FAR ? graph_edges(graph, vertex) : &(vertex_list){0};
        /* A source file that does not include the header still has a declaration in sight, which puts it
         * ahead of a header that nothing includes. */
        if (distance < FAR && *path_extension(definition->path) && path_extension(definition->path)[1] != 'h')
            best = MINIMUM(best, FAR - 1);
        for (size_t j = 0; j < edges->count; j++)
            best = strcmp(edges->items[j]->path, declared->path) == 0 ? MINIMUM(best, distance) : best;
    }
    return best;
}

static int by_distance(struct ranker *ranker, const struct definition *definition) {
    const struct navigator *navigator = ranker->navigator;
    if (!navigator->subject || is_own(ranker, definition))
        return 0;
    if (definition->source != navigator->subject->source)
        return -4 * FAR;
    learn_language(ranker, definition);
    const struct module_system *system = ranker->known_system;
    if (system && system->folder_is_package) {
        const struct vertex *vertex = *navigator->vertex->label && ranker->left.count <= MAX_TRACED
                                          ? graph_find(navigator->graph, definition->path)
                                          : NULL;
        if (path_shares_folder(navigator->subject->path, definition->path) ||
            (vertex && string_equal(vertex->label, navigator->vertex->label)))
            return -1;
    }
    int distance = distance_to(ranker, definition);
    if (distance == FAR && definition->file_class >= FILE_CLASS_ARCHIVED)
        return -4 * FAR;
    if (distance < FAR || !system || !system->textual)
        return -2 * distance;
    return -2 * distance_by_header(ranker, definition) - 1;
}

struct placed {
    struct definition definition;
    int score, nearness;
    bool is_outside;
};

/* The score that symbol search gives a definition, without the signals of the match and of repeats. */
static int symbol_score(const struct navigator *navigator, const char *name,
                        const struct definition *definition) {
    const struct prior_table *priors = searched_segments_priors(&navigator->segments, definition->source);
    struct file_summary file = definition->file
                                   ? *definition->file
                                   : prior_summarize_file(priors, definition->path, definition->language);
    struct partition partition = {.kind = (uint16_t)definition->kind,
                                  .traits = (uint16_t)(definition->file_class << TRAIT_FILE_CLASS_SHIFT)};
    struct signals signals =
        signals_of_partition(&navigator->request->sources[definition->source].boosts, &partition, 0, true);
    signals_add_occurrence(&signals, priors, &navigator->segments.contexts[definition->source],
                           &(struct prior_subject){&file, hash_bytes(name, strlen(name)),
                                                   prior_container_hash(definition->container),
                                                   definition->kind, definition->file_scope},
                           definition->path);
    return signals_sum(&signals);
}

static int compare_placed(const void *left, const void *right) {
    const struct placed *a = left, *b = right;
    int order = ORDER(a->is_outside, b->is_outside);
    order = order ? order : ORDER(b->score, a->score);
    order = order ? order : ORDER(b->nearness, a->nearness);
    order = order ? order : ORDER(a->definition.source, b->definition.source);
    order = order ? order : strcmp(a->definition.path, b->definition.path);
    order = order ? order : ORDER(a->definition.span.line, b->definition.span.line);
    return order ? order : ORDER(a->definition.span.start[0], b->definition.span.start[0]);
}

static void put_in_order(struct ranker *ranker) {
    const struct navigator *navigator = ranker->navigator;
    VECTOR(struct placed) list = {0};
    for (size_t i = 0; i < ranker->left.count; i++) {
        const struct definition *definition = &ranker->left.items[i];
        vector_push(&list,
                    (struct placed){
                        *definition, symbol_score(navigator, ranker->name, definition),
                        navigator->subject ? path_nearness(navigator->subject->path, definition->path) : 0,
                        definition->file_class >= FILE_CLASS_ARCHIVED ||
                            navigator->request->sources[definition->source].boosts.outside});
    }
    vector_sort_unique(&list, compare_placed);
    ranker->left.count = navigator->subject ? MINIMUM(list.count, (size_t)MAX_CHOSEN) : list.count;
    for (size_t i = 0; i < ranker->left.count; i++)
        ranker->left.items[i] = list.items[i].definition;
    vector_release(&list);
}

/* For a site that is itself a definition or a declaration: prefers it, and its counterparts. */
static int by_being_here(struct ranker *ranker, const struct definition *definition) {
    const struct symbol *here = code_symbol_at(ranker->navigator->subject, ranker->site->start);
    if (is_own(ranker, definition) && definition->span.line == here->span.line &&
        definition->span.start[0] == here->span.start[0])
        return 1 + by_kind(ranker, definition);
    return string_equal(definition->container, here->container) &&
           (kind_is_callable(here->kind) ? kind_is_callable(definition->kind)
                                         : here->kind == definition->kind) &&
           (!here->file_scope || here->declaration || is_own(ranker, definition));
}

definition_list ranking_choose(struct navigator *navigator, const struct site *site,
                               const struct origin *origin, const char *name, enum sought sought,
                               struct receiver_resolver resolver) {
    const definition_list *all = navigator_look_up(navigator, name);
    struct ranker ranker = {
        .name = name, .navigator = navigator, .site = site, .origin = origin, .all = all, .sought = sought};
    for (size_t i = 0; i < all->count; i++)
        if (can_be_meant(&ranker, &all->items[i]))
            vector_push(&ranker.left, all->items[i]);
    if (ranker.left.count < 2)
        return ranker.left;
    const struct symbol *here =
        site->index != NO_LEXEME ? code_symbol_at(navigator->subject, site->start) : NULL;
    if (site->index != NO_LEXEME)
        ranker.around = extents_around(navigator->subject, site->start);

    /* After `struct`, the kind comes first: no other kind beats a struct, not even one that is private to its
     * file. */
    if (site->tagged)
        keep_best(&ranker, by_fit);
    keep_best(&ranker, by_visibility);
    keep_best(&ranker, by_dialect);
    if (here && here->kind != KIND_IMPORT && here->kind != KIND_IMPLEMENTATION &&
        !kind_is_local(here->kind)) {
        keep_best(&ranker, by_being_here);
    } else {
        keep_best(&ranker, by_fit);
        if (site->qualifier == NO_LEXEME && !site->is_key)
            keep_best(&ranker, by_surroundings);
        keep_best(&ranker, by_import);
        receiver_type_narrow(navigator, site, &ranker.around, resolver, &ranker.left);
    }
    keep_best(&ranker, by_kind);
    if (ranker.left.count > 1)
        keep_best(&ranker, by_distance);
    put_in_order(&ranker);
    vector_release(&ranker.around);
    table_release(&ranker.reached);
    return ranker.left;
}
