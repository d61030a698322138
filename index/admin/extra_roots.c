/* Finds or creates the folder to index for an extra root: a local folder, an archive or a URL. */
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/engine/engine.h"
#include "index/store/db/index_dir.h"

char *engine_prepare_root(struct engine *engine, const char *given, struct index_settings *settings,
                          struct error *error) {
    char *origin = string_starts_with(given, "~/") && path_home() ? path_join(path_home(), given + 2)
                                                                  : string_copy(given),
         *root = NULL;
    struct stat status;
    string_list_release(&settings->exclude);
    if (*origin == '/' && stat(origin, &status) == 0 && S_ISDIR(status.st_mode)) {
        if (!(root = realpath(origin, NULL)))
            error_format_system(error, "index", origin);
    } else {
        char *roots = path_join(engine_index_folder(engine), "roots"),
             *own = index_dir_named_after(roots, origin);
        root = path_join(own, "tree");
        /* An archive that is gone for now still has its last copy. */
        if ((*origin == '/' && stat(origin, &status) != 0 && stat(root, &status) != 0 &&
             !error_set_system(error, "index", origin)) ||
            !folder_create(root, error))
            string_replace(&root, NULL);
        string_replace(&settings->origin, origin);
        free(own);
        free(roots);
    }
    free(origin);
    return root;
}
