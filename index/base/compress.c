#include "index/base/compress.h"

#include <pthread.h>
#include <stdlib.h>
#include <zstd.h>

enum { LEVEL = 1, MAX_RECORD_SIZE = 1 << 30 };

/* Making a zstd context costs as much as compressing a small record, so each thread keeps one for compression
 * and one for decompression. */
static pthread_key_t compressor_key, decompressor_key;

static void free_compressor(void *context) {
    ZSTD_freeCCtx(context);
}

static void free_decompressor(void *context) {
    ZSTD_freeDCtx(context);
}

static void create_keys(void) {
    if (pthread_key_create(&compressor_key, free_compressor) != 0 ||
        pthread_key_create(&decompressor_key, free_decompressor) != 0)
        abort();
}

static void *thread_context(const pthread_key_t *key) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_keys);
    void *context = pthread_getspecific(*key);
    if (context)
        return context;
    context = key == &compressor_key ? (void *)ZSTD_createCCtx() : (void *)ZSTD_createDCtx();
    if (!context || pthread_setspecific(*key, context) != 0)
        abort();
    return context;
}

struct buffer compress_bytes(const struct buffer *plain) {
    struct buffer packed = {0};
    if (!plain->length)
        return packed;
    size_t room = ZSTD_compressBound(plain->length);
    ZSTD_CCtx *context = thread_context(&compressor_key);
    ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, LEVEL);
    ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
    size_t length = ZSTD_compress2(context, buffer_reserve(&packed, room), room, plain->data, plain->length);
    /* With room for the worst case, only a lack of memory fails. */
    if (ZSTD_isError(length))
        abort();
    buffer_resize(&packed, length);
    return (struct buffer){.data = buffer_detach(&packed), .length = length, .capacity = length + 1};
}

bool compress_expand(struct buffer *plain, const void *bytes, size_t length) {
    if (!length)
        return true;
    unsigned long long size = ZSTD_getFrameContentSize(bytes, length);
    bool done = size <= MAX_RECORD_SIZE &&
                ZSTD_decompressDCtx(thread_context(&decompressor_key), buffer_reserve(plain, size), size,
                                    bytes, length) == size;
    buffer_resize(plain, plain->length + (done ? size : 0));
    return done;
}

void front_code_write(struct buffer *out, const char *previous, const char *text) {
    size_t shared = 0;
    while (text[shared] && text[shared] == previous[shared])
        shared++;
    size_t added = strlen(text + shared);
    buffer_append_varint(out, shared);
    buffer_append_varint(out, added);
    buffer_append(out, text + shared, added);
}
