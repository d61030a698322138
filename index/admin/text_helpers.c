/* Lets the server decode text and fold words exactly as indexing does. */
#include "index/analyze/tokens.h"
#include "index/source/charset.h"
#include "index/source/decode.h"
#include "index/tagseek.h"

void text_decode(struct buffer *text) {
    decode_text(text);
}

bool text_encoding_is_known(const char *name) {
    return charset_is_known(name);
}

bool text_fold_word(struct buffer *out, const char *word) {
    token_append_whole_name(out, word);
    return identifier_count(word) == 1;
}
