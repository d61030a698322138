/* Go to definition, and go to declaration. */
#include "index/nav/locations.h"
#include "index/nav/resolve/resolution.h"

static bool find(const struct navigation_request *request, enum sought sought, struct locations *found,
                 struct error *error) {
    struct navigator navigator;
    *found = (struct locations){0};
    if (!navigator_open(&navigator, request, error))
        return false;
    struct site site;
    struct resolution resolution = resolution_of_request(&navigator, sought, &site);
    for (size_t i = 0; i < resolution.definitions.count; i++) {
        const struct definition *definition = &resolution.definitions.items[i];
        const struct buffer *text =
            request->with_lines ? navigator_text(&navigator, definition->source, definition->path) : NULL;
        const char *line = text ? text_line(buffer_text(text), definition->span.line) : NULL;
        enum mention mention = definition->kind == KIND_IMPORT ? MENTION_IMPORT
                               : definition->declaration       ? MENTION_DECLARATION
                                                               : MENTION_DEFINITION;
        locations_add(
            found, (struct location){definition->source, definition->path, definition->span, mention, line},
            line ? strcspn(line, "\n") : 0);
    }
    found->complete = navigator_is_complete(&navigator);
    resolution_release(&resolution);
    return navigator_close(&navigator, error);
}

bool find_definitions(const struct navigation_request *request, struct locations *found,
                      struct error *error) {
    return find(request, SOUGHT_DEFINITION, found, error);
}

bool find_declarations(const struct navigation_request *request, struct locations *found,
                       struct error *error) {
    return find(request, SOUGHT_DECLARATION, found, error);
}
