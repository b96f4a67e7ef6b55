#include "core/sized.h"

#include "core/memory.h"

#include <string.h>

static size_t size_of(const void *sized)
{
    return *(const size_t *)sized;
}

pskh_status sized_check(const char *name, const void *theirs, size_t first_size)
{
    if (!theirs)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s is NULL; it must not be", name);
    if (size_of(theirs) < first_size)
        return REFUSE(PSKH_ERROR_ARGUMENT, "%s->size is %zu; set it to the struct's size, at least %zu", name,
                      size_of(theirs), first_size);
    return PSKH_OK;
}

void sized_read(void *ours, size_t our_size, const void *theirs)
{
    memset(ours, 0, our_size);
    memcpy(ours, theirs, size_min(our_size, size_of(theirs)));
}

void sized_write(void *theirs, const void *ours, size_t our_size)
{
    memcpy((char *)theirs + sizeof(size_t), (const char *)ours + sizeof(size_t),
           size_min(our_size, size_of(theirs)) - sizeof(size_t));
}
