#include "../twin.h"

static void small(int n, int after) {
    if (n >= 10) put('1');
    put('0' + n % 10), put(after);
}

static void twin(void) {
    static const char *const signs[] = {"Imix", "Ik", "Akbal", "Kan", "Chicchan", "Cimi", "Manik", "Lamat", "Muluc", "Oc",
                                        "Chuen", "Eb", "Ben", "Ix", "Men", "Cib", "Caban", "Etznab", "Cauac", "Ahau"};
    static const char *const months[] = {"Pop", "Uo", "Zip", "Zotz", "Tzec", "Xul", "Yaxkin", "Mol", "Chen", "Yax",
                                         "Zac", "Ceh", "Mac", "Kankin", "Muan", "Pax", "Kayab", "Cumku", "Uayeb"};
    int baktun = 0, katun = 0, tun = 0, uinal = 0, kin = 0, tone = 4, sign = 19, day = 8, month = 17;
    for (long left = get_number(); left > 0;) {
        small(baktun, '.'), small(katun, '.'), small(tun, '.'), small(uinal, '.'), small(kin, ' ');
        small(tone, ' '), text(signs[sign]), put(' '), small(day, ' '), text(months[month]), put('\n');
        if (++tone == 14) tone = 1;
        if (++sign == 20) sign = 0;
        if (++day == (month == 18 ? 5 : 20)) day = 0, month = (month + 1) % 19;
        if (++kin < 20) continue;
        kin = 0;
        if (++uinal < 18) continue;
        uinal = 0;
        if (++tun < 20) continue;
        tun = 0;
        if (++katun < 20) continue;
        katun = 0, baktun = (baktun + 1) % 20, left--;
    }
}
