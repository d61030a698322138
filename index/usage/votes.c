#include "index/usage/votes.h"

#include "index/base/os/path.h"
#include "index/base/strings.h"

enum {
    /* Of a name with more definitions, only those in directly imported files are looked at. */
    MAX_SCANNED = 512,
    MAX_DECLARATIONS = 64,
    /* Where a language imports what it uses, a name that is not imported is mostly a local or a built-in. So
       is a member of no imported type. */
    UNIMPORTED_VOTE = WHOLE_VOTE / 8,
    /* The type before a dot is unknown, so a member may well be that of a type outside the workspace. */
    MEMBER_VOTE = WHOLE_VOTE / 2,
};

/* One mention, while its definitions are looked for. */
struct ballot {
    struct voter *voter;
    const struct import_table *imports;
    const struct usage_file *file;
    const struct name_mention *mention;
    bool by_qualifier; /* only the definitions that the qualifier names count */
    unsigned best;
};

enum suitability { UNSUITED, POSSIBLE, SUITED, SUITABILITY_COUNT };

static bool is_named_by_qualifier(const struct ballot *ballot, const struct counted_definition *definition) {
    const uint32_t qualifier = ballot->mention->qualifier,
                   *names = ballot->imports->files.items[definition->file].module_names;
    return definition->container == qualifier ||
           (!definition->is_nested && !(ballot->file->dialect->traits & DIALECT_PREPROCESSOR) &&
            (names[0] == qualifier || names[1] == qualifier || names[2] == qualifier));
}

static enum suitability suitability_of(const struct ballot *ballot,
                                       const struct counted_definition *definition, enum reach reach) {
    unsigned traits = ballot->file->dialect->traits;
    if (ballot->by_qualifier)
        return is_named_by_qualifier(ballot, definition) ? SUITED : UNSUITED;
    switch (ballot->mention->form) {
    case WRITTEN_TAGGED:
        return kind_is_type(definition->kind) ? SUITED : UNSUITED;
    case WRITTEN_SCOPED:
        return SUITED;
    case WRITTEN_MEMBER:
        /* The word before the dot may be the alias of a module. */
        return definition->is_nested                                        ? SUITED
               : (traits & DIALECT_FILE_MODULES) && reach == REACH_IMPORTED ? POSSIBLE
                                                                            : UNSUITED;
    default:
        break;
    }
    /* Go writes the names of another package with that package's name. */
    if ((traits & DIALECT_SHORT_DECLARATIONS) && reach != REACH_PACKAGE)
        return UNSUITED;
    if (definition->is_nested)
        return (traits & DIALECT_BARE_MEMBERS) && definition->kind == KIND_METHOD ? POSSIBLE : UNSUITED;
    /* In C, only a typedef goes without `struct`. */
    bool needs_tag =
        definition->kind == KIND_STRUCT || definition->kind == KIND_UNION || definition->kind == KIND_ENUM;
    return needs_tag && string_equal(ballot->file->language, "C") ? UNSUITED : SUITED;
}

static void consider(struct ballot *ballot, struct counted_definition *definition) {
    const struct usage_file *from = ballot->file, *to = &ballot->imports->files.items[definition->file];
    enum reach reach = ballot->voter->reach.reaches[definition->file];
    if (from->system && from->system->folder_is_package && to->folder == from->folder)
        reach = REACH_PACKAGE;
    enum suitability suitability = reach && to != from && to->dialect == from->dialect
                                       ? suitability_of(ballot, definition, reach)
                                       : UNSUITED;
    unsigned merit = suitability * (REACH_PACKAGE + 1) + reach;
    if (!suitability || merit < ballot->best)
        return;
    if (merit > ballot->best)
        ballot->voter->chosen.count = 0;
    ballot->best = merit;
    vector_push(&ballot->voter->chosen, definition);
}

static void choose(struct ballot *ballot, const struct namesakes *namesakes) {
    ballot->voter->chosen.count = ballot->best = 0;
    for (size_t i = 0; namesakes->count <= MAX_SCANNED && i < namesakes->count; i++)
        consider(ballot, &namesakes->items[i]);
    for (uint32_t i = 0; namesakes->count > MAX_SCANNED && i < ballot->file->import_count; i++) {
        uint32_t file = ballot->imports->imports.items[ballot->file->first_import + i];
        size_t at = 0;
        SEEK_FIRST(at, namesakes->count, namesakes->items[at].file >= file);
        for (; at < namesakes->count && namesakes->items[at].file == file; at++)
            consider(ballot, &namesakes->items[at]);
    }
}

/* Shares `votes` among the definitions that suit the mention best. False if the file imports none. */
static bool place(struct ballot *ballot, const struct namesakes *namesakes, unsigned votes) {
    choose(ballot, namesakes);
    struct counted_definition *const *chosen = ballot->voter->chosen.items;
    /* Overloads, and the branches of an #if, are one choice. */
    unsigned choices = 0;
    for (size_t i = 0; i < ballot->voter->chosen.count; i++)
        choices +=
            !i || chosen[i]->file != chosen[i - 1]->file || chosen[i]->container != chosen[i - 1]->container;
    for (size_t i = 0; choices && i < ballot->voter->chosen.count; i++) {
        /* What only its neighbours use is a detail of their folder, the more so if no others could. */
        unsigned halvings = (ballot->imports->files.items[chosen[i]->file].folder == ballot->file->folder) +
                            chosen[i]->is_private;
        /* Some type that is two imports away has a member of nearly any common name. */
        halvings += chosen[i]->is_nested && !ballot->by_qualifier &&
                            ballot->voter->reach.reaches[chosen[i]->file] == REACH_INDIRECT
                        ? 2
                        : 0;
        atomic_fetch_add_explicit(&chosen[i]->votes, votes / choices >> halvings, memory_order_relaxed);
    }
    return choices;
}

/* Where methods can be called without `this`, a bare name that only methods have means one of them. */
static bool is_bare_call_of_method(const struct ballot *ballot, const struct namesakes *namesakes) {
    bool only_methods = ballot->file->dialect->traits & DIALECT_BARE_MEMBERS;
    for (size_t i = 0; only_methods && i < MINIMUM(namesakes->count, (size_t)MAX_DECLARATIONS); i++)
        only_methods = namesakes->items[i].is_nested && namesakes->items[i].kind == KIND_METHOD;
    return only_methods;
}

static void cast(struct ballot *ballot, const struct namesakes *namesakes) {
    const struct name_mention *mention = ballot->mention;
    const struct usage_file *file = ballot->file;
    bool is_member = mention->form == WRITTEN_MEMBER || is_bare_call_of_method(ballot, namesakes);
    ballot->by_qualifier = mention->qualifier;
    if (ballot->by_qualifier && place(ballot, namesakes, WHOLE_VOTE))
        return;
    ballot->by_qualifier = false;
    unsigned votes = is_member ? MEMBER_VOTE : WHOLE_VOTE;
    if (!mention->is_external || place(ballot, namesakes, votes))
        return;
    if (file->import_count && (is_member || (file->system && !file->system->textual)))
        votes = UNIMPORTED_VOTE;
    atomic_fetch_add_explicit(&namesakes->unplaced[is_member], votes, memory_order_relaxed);
}

bool file_votes(const struct usage_file *file) {
    return *file->language && !(file->dialect->traits & DIALECT_PROSE) && !file->is_copy &&
           file->symbols <= MAX_COUNTED_SYMBOLS;
}

void votes_cast(struct voter *voter, const struct import_table *imports,
                const struct definition_table *definitions, uint32_t file, const struct buffer *text,
                const struct symbols *symbols) {
    struct ballot ballot = {.voter = voter, .imports = imports, .file = &imports->files.items[file]};
    mentions_find(&voter->mentions, ballot.file->language, text, symbols);
    reach_map_fill(&voter->reach, imports, file);
    for (size_t i = 0; i < voter->mentions.list.count; i++) {
        ballot.mention = &voter->mentions.list.items[i];
        struct namesakes namesakes = definition_table_find(definitions, ballot.mention->name);
        if (namesakes.count)
            cast(&ballot, &namesakes);
    }
}

void voter_release(struct voter *voter) {
    mention_finder_release(&voter->mentions);
    reach_map_release(&voter->reach);
    vector_release(&voter->chosen);
}

/* What one definition ends up with. */
struct result {
    double files;
    uint32_t importers; /* of its file, or of a header that declares it */
};

/* A definition's claim to the unplaced votes: its own votes, and a little more for a central source file. */
static double claim_of(const struct import_table *imports, const struct counted_definition *definition) {
    const struct usage_file *file = &imports->files.items[definition->file];
    double head_start =
        (file->is_source ? 1 : 0.25) * (1 + prior_centrality_of(file->importers) / (double)PRIOR_STEPS) / 8;
    return definition->is_private ? 0 : (double)definition->votes / WHOLE_VOTE + head_start;
}

static void share_unplaced(const struct import_table *imports, const struct namesakes *namesakes,
                           struct result *results) {
    double claims[2] = {0};
    bool has_unplaced = namesakes->unplaced[0] || namesakes->unplaced[1];
    for (size_t i = 0; has_unplaced && i < namesakes->count; i++)
        claims[namesakes->items[i].is_nested] += claim_of(imports, &namesakes->items[i]);
    for (size_t i = 0; i < namesakes->count; i++) {
        const struct counted_definition *definition = &namesakes->items[i];
        double total = claims[definition->is_nested],
               share = total > 0 ? claim_of(imports, definition) / total : 0;
        results[i] = (struct result){
            (definition->votes + share * namesakes->unplaced[definition->is_nested]) / WHOLE_VOTE,
            imports->files.items[definition->file].importers};
    }
}

/* Files include a header for its declaration, but it is the definition that they use. A definition whose file
 * neither includes that header nor is included by it is less likely to be the one. */
static void pass_on_to_definitions(const struct import_table *imports, const struct namesakes *namesakes,
                                   struct result *results) {
    for (size_t i = 0, declarations = 0; i < namesakes->count && declarations < MAX_DECLARATIONS; i++) {
        const struct counted_definition *declared = &namesakes->items[i];
        const struct usage_file *header = &imports->files.items[declared->file];
        declarations += declared->is_declaration;
        for (size_t j = 0; declared->is_declaration && j < namesakes->count; j++) {
            const struct counted_definition *defined = &namesakes->items[j];
            if (defined->is_declaration || defined->is_private || defined->container != declared->container ||
                defined->kind != declared->kind || defined->file == declared->file ||
                imports->files.items[defined->file].dialect != header->dialect)
                continue;
            bool includes = import_table_has_edge(imports, defined->file, declared->file) ||
                            import_table_has_edge(imports, declared->file, defined->file);
            /* An unrelated header that defines the name offers an alternative to this declaration, not its
             * body. */
            if (!includes &&
                string_starts_with(path_extension(imports->files.items[defined->file].path), ".h"))
                continue;
            results[j].files += results[i].files * (includes ? 1.25 : 0.5);
            results[j].importers = MAXIMUM(results[j].importers, header->importers);
        }
    }
}

prior_list votes_count(const struct import_table *imports, const struct definition_table *definitions) {
    prior_list priors = {0};
    VECTOR(struct result) results = {0};
    for (size_t first = 0; first < definitions->list.count;) {
        struct namesakes namesakes = definition_table_find(definitions, definitions->list.items[first].name);
        vector_reserve(&results, namesakes.count);
        share_unplaced(imports, &namesakes, results.items);
        pass_on_to_definitions(imports, &namesakes, results.items);
        for (size_t i = 0; i < namesakes.count; i++) {
            const struct counted_definition *definition = &namesakes.items[i];
            const struct usage_file *file = &imports->files.items[definition->file];
            struct result result = results.items[i];
            if (result.files > 0 || result.importers > file->importers)
                prior_list_add(
                    &priors,
                    prior_symbol_key(file->key, definition->name, definition->container, definition->kind),
                    prior_use_of(result.files),
                    result.importers > file->importers ? prior_centrality_of(result.importers) : 0);
        }
        first += namesakes.count;
    }
    for (size_t i = 0; i < imports->files.count; i++) {
        const struct usage_file *file = &imports->files.items[i];
        prior_list_add(&priors, file->key, file->is_copy, prior_centrality_of(file->importers));
    }
    vector_release(&results);
    return priors;
}
