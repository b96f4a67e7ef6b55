/* Buffers that are released together. Work that needs several declares
 *
 *     SCOPED workspace memory = {0};
 *
 * and they are gone when its block is left, on whichever path. */
#ifndef PSKH_CORE_WORKSPACE_H
#define PSKH_CORE_WORKSPACE_H

#include "core/memory.h"

/* It is one pointer, so SCOPED serves it. */
typedef struct workspace {
    void **newest; /* each block starts with a pointer to the one before, which is its part */
} workspace;

/* As allocate() and ALLOCATE(), for a buffer that the workspace owns. */
void *workspace_take(workspace *memory, size_t count, size_t size);
#define TAKE(memory, pointer, count)                                                                         \
    (((pointer) = workspace_take((memory), (count), sizeof *(pointer))) ? PSKH_OK : PSKH_ERROR_MEMORY)

/* Makes it the owner of an allocation, which is released at once if that fails. */
pskh_status workspace_keep(workspace *memory, const void *allocation);

#endif
