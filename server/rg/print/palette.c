#include "server/rg/print/palette.h"

#include <stdio.h>

struct style {
    char colors[2][24]; /* of the foreground and background: a digit for a named one, else "8;5;N" or
                           "8;2;R;G;B" */
    bool bold, underline, intense;
};

static int index_among(const char *const *names, const char *name) {
    for (int i = 0; name && names[i]; i++)
        if (strcasecmp(names[i], name) == 0)
            return i;
    return -1;
}

static bool parse_color(char color[24], const char *text) {
    static const char *const names[] = {"black",   "red",  "green", "yellow", "blue",
                                        "magenta", "cyan", "white", NULL};
    if (index_among(names, text) >= 0)
        return snprintf(color, 24, "%d", index_among(names, text));
    uint8_t numbers[3];
    size_t count = 0;
    for (char *end; count < 3; text = end + 1) {
        unsigned long number = strtoul(text, &end, string_starts_with(text, "0x") ? 16 : 10);
        if (end == text || number > UINT8_MAX || (*end && *end != ','))
            return false;
        numbers[count++] = (uint8_t)number;
        if (!*end && count == 1)
            return snprintf(color, 24, "8;5;%u", numbers[0]);
        if (!*end)
            return count == 3 && snprintf(color, 24, "8;2;%u;%u;%u", numbers[0], numbers[1], numbers[2]);
    }
    return false;
}

static bool apply(struct style *styles, char *specification) {
    static const char *const parts[] = {"path", "line", "column", "match", NULL};
    static const char *const attributes[] = {"fg", "bg", "style", "none", NULL};
    static const char *const effects[] = {"nobold",    "bold",    "nounderline", "underline",
                                          "nointense", "intense", NULL};
    int part = index_among(parts, strsep(&specification, ":"));
    int attribute = index_among(attributes, strsep(&specification, ":")),
        effect = index_among(effects, specification);
    if (part < 0 || attribute < 0 || (attribute < 3 && !specification) || (attribute == 2 && effect < 0))
        return false;
    struct style *style = &styles[part];
    if (attribute < 2)
        return parse_color(style->colors[attribute], specification);
    if (attribute == 2)
        *(effect < 2 ? &style->bold : effect < 4 ? &style->underline : &style->intense) = effect % 2;
    else
        *style = (struct style){0};
    return true;
}

bool palette_parse(struct palette *palette, const rg_items *specifications, struct error *error) {
    struct style styles[PALETTE_COUNT] = {[PALETTE_PATH] = {.colors = {"5"}},
                                          [PALETTE_LINE] = {.colors = {"2"}},
                                          [PALETTE_MATCH] = {.colors = {"1"}, .bold = true}};
    for (size_t i = 0; i < specifications->count; i++) {
        char *copy = string_copy(specifications->items[i].value);
        bool is_valid = apply(styles, copy);
        free(copy);
        if (!is_valid)
            return error_set(error, ERROR_INVALID,
                             "--colors needs (path|line|column|match):(fg|bg|style):VALUE, not \"%s\"",
                             specifications->items[i].value);
    }
    for (size_t part = 0; part < PALETTE_COUNT; part++) {
        const struct style *style = &styles[part];
        char *at = stpcpy(stpcpy(stpcpy(palette->starts[part], PALETTE_RESET), style->bold ? "\033[1m" : ""),
                          style->underline ? "\033[4m" : "");
        for (int layer = 0; layer < 2; layer++) {
            const char *color = style->colors[layer];
            if (*color && !color[1] && style->intense)
                at += sprintf(at, "\033[%d8;5;%dm", 3 + layer, *color - '0' + 8);
            else if (*color)
                at += sprintf(at, "\033[%d%sm", 3 + layer, color);
        }
    }
    return true;
}
