// For tests only: runs the command in its second argument, on the kind of pipe in its first.
//
//   nowait  is non-blocking and empty for a second, and then has the line `late`
//   empty   has a write of no bytes first, and then that line
//   mintty  has the name of a terminal of Git Bash, and the line `7`
//   plain   has another name, and that line
#include <string.h>
#include <windows.h>

int main(int count, char **words) {
    int is_late = !strcmp(words[1], "nowait") || !strcmp(words[1], "empty");
    const char *name = strcmp(words[1], "mintty") ? "\\\\.\\pipe\\alphac-test"
                                                  : "\\\\.\\pipe\\msys-0123-pty0-from-master";
    DWORD mode = !strcmp(words[1], "nowait")  ? PIPE_NOWAIT
                 : !strcmp(words[1], "empty") ? PIPE_TYPE_MESSAGE | PIPE_READMODE_MESSAGE
                                              : 0;
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    STARTUPINFOA start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    PROCESS_INFORMATION child;
    DWORD written, status;
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    start.hStdInput = CreateNamedPipeA(name, PIPE_ACCESS_INBOUND, mode, 1, 99, 99, 0, &inherited);
    HANDLE writer = CreateFileA(name, GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
    if (writer == INVALID_HANDLE_VALUE) return 90;
    if (!CreateProcessA(NULL, words[2], NULL, NULL, TRUE, 0, NULL, NULL, &start, &child)) return 91;

    if (!strcmp(words[1], "empty")) WriteFile(writer, "", 0, &written, NULL);
    if (is_late) Sleep(1000);
    WriteFile(writer, is_late ? "late\n" : "7\n", is_late ? 5 : 2, &written, NULL);
    WaitForSingleObject(child.hProcess, INFINITE);
    GetExitCodeProcess(child.hProcess, &status);
    return status;
}
