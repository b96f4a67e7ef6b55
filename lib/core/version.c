#include <pskh/version.h>

const char *pskh_version(void)
{
    return PSKH_VERSION_TEXT;
}
