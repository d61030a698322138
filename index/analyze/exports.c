#include "index/analyze/exports.h"

#include "index/analyze/imports/modules.h"
#include "index/base/table.h"

static bool is_exported(const struct module_system *system, const struct symbol *symbol) {
    return !symbol->file_scope && !kind_is_local(symbol->kind) && !kind_is_member(symbol->kind) &&
           symbol->kind != KIND_IMPORT && symbol->kind != KIND_PACKAGE &&
           !(system && system->is_private_to_folder && system->is_private_to_folder(symbol->name));
}

void exports_each(const struct analysis *analysis, void (*visit)(void *context, const char *name),
                  void *context) {
    const struct module_system *system = module_system_of(analysis->language);
    for (size_t i = 0; i < analysis->symbols.list.count; i++)
        if (is_exported(system, &analysis->symbols.list.items[i]))
            visit(context, analysis->symbols.list.items[i].name);
    for (size_t i = 0; system && system->reexports && i < analysis->imports.list.count; i++)
        if (system->reexports(&analysis->imports.list.items[i]))
            visit(context, analysis->imports.list.items[i].alias);
}

static void add_hash(void *sum, const char *name) {
    *(uint64_t *)sum += hash_bytes(name, strlen(name));
}

int64_t exports_hash(const struct analysis *analysis) {
    uint64_t sum = 0;
    exports_each(analysis, add_hash, &sum);
    return (int64_t)sum;
}
