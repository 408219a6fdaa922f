// For tests only: a gcc.exe that has Linux's cross compiler do the work, since Debian has none
// that runs under Wine. It takes what alphac passes: OBJECT LIBRARY -o OUTPUT FLAGS...
#include <process.h>
#include <stdio.h>
#include <windows.h>

int wmain(int count, wchar_t **words) {
    char *(*unix_name)(const wchar_t *) =
        (void *)GetProcAddress(GetModuleHandleA("kernel32"), "wine_get_unix_file_name");
    // Wine cannot wait for a Linux process, so that leaves its status in a file.
    char *arguments[32] = {
        "sh", "-c", "\"x86_64-w64-mingw32-gcc $@; echo $? >$4.new; mv $4.new $4.status\"", "sh"};
    for (int at = 1; at < count && at < 27; at++) {
        if (words[at][0] == '-')
            sprintf(arguments[at + 3] = malloc(wcslen(words[at]) + 1), "%ls", words[at]);
        else
            arguments[at + 3] = unix_name(words[at]);
    }
    _spawnv(_P_NOWAITO, "Z:\\bin\\sh", (const char *const *)arguments);

    wchar_t name[MAX_PATH];
    swprintf(name, MAX_PATH, L"%ls.status", words[4]);
    for (int tries = 0; tries < 6000; tries++, Sleep(10)) {
        FILE *status = _wfopen(name, L"r");
        if (status) return fgetc(status) != '0';
    }
    return 1;
}
