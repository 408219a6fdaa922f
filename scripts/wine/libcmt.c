// For tests only: as much of Microsoft's start-up library as an executable of alphac's needs.
int main(void);
void exit(int);

int _fltused;

void mainCRTStartup(void) { exit(main()); }
