#include "index/analyze/shape.h"

#include "index/analyze/words.h"

#include <string.h>

void shape_init(struct shape *shape, const char *name, size_t length) {
    const char *end = name + length;
    struct character characters[2], *current = &characters[0], *next = &characters[1];
    struct word_state state = {0};
    memset(shape, 0, sizeof *shape);
    character_read(current, name, end);
    shape->decorated = current->class == CHARACTER_SEPARATOR;
    while (current->width) {
        name += current->width;
        character_read(next, name, end);
        enum word_break kind = word_break_before(&state, current->class, next->class);
        if (current->class != CHARACTER_SEPARATOR) {
            if (shape->length + current->folded_length > SHAPE_LIMIT)
                break;
            positions here = POSITION(shape->length);
            shape->starts |= kind >= BREAK_SOFT ? here : 0;
            shape->heads |= kind >= BREAK_ACRONYM ? here : 0;
            shape->firm |= kind == BREAK_FIRM ? here : 0;
            shape->capitals |= current->class == CHARACTER_UPPER ? here : 0;
            for (uint32_t i = 0; i < current->folded_length; i++)
                shape->key[shape->length++] = (uint8_t)current->folded[i];
        }
        struct character *spent = current;
        current = next;
        next = spent;
    }
}
