#include "table/table.h"

#include "core/file.h"
#include "core/memory.h"

enum {
    MAX_FILE_SIZE = 256 << 20
};

pskh_status open_bytes(number_table *table, const char *text, size_t size)
{
    REQUIRE_BUFFER(text, size);
    if (size > MAX_FILE_SIZE)
        return REFUSE(PSKH_ERROR_LIMIT, "size is %zu; it must be at most %d", size, MAX_FILE_SIZE);
    *table = (number_table){0};
    const pskh_status status = split_sheet(&table->page, text, size);
    return status == PSKH_OK ? status : close_table(table, status);
}

pskh_status open_file(number_table *table, const char *path)
{
    REQUIRE_POINTER(path);
    SCOPED char *bytes = NULL;
    size_t size = 0;
    TRY(file_read(path, MAX_FILE_SIZE, &bytes, &size));
    const pskh_status status = open_bytes(table, bytes, size);
    table->path = path;
    return file_blame(path, status);
}

pskh_status close_table(number_table *table, pskh_status status)
{
    deallocate(table->page.text);
    deallocate(table->page.lines);
    deallocate(table->page.cells);
    deallocate(table->values);
    deallocate(table->positions);
    return table->path ? file_blame(table->path, status) : status;
}
