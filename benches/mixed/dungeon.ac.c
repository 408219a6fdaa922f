/* Sends heroes into a dungeon until each dies or clears 60 rooms. */
#include "../twin.h"

static long seed;

static long roll(long n) {
    seed = seed * 16807 % 2147483647;
    return seed % n;
}

static void twin(void) {
    long heroes = get_number();
    long escaped = 0, slain = 0, trapped = 0, kills = 0, drunk = 0, richest = 0, rooms = 0, dragons = 0;
    seed = get_number();
    while (heroes--) {
        int max_hp = 40, hp = 40, attack = 5, armour = 0, potions = 2, gold = 0, xp = 0, level = 1;
        for (int room = 1; room <= 60 && hp > 0; room++) {
            rooms++;
            int r = roll(100);
            if (r < 55) {
                int foe, bite, loot, heals = 0;
                if (r < 25) foe = 8, bite = 4, loot = 2;
                else if (r < 42 || room < 15) foe = 20, bite = 8, loot = 8;
                else if (r < 52 || room < 35) foe = 40, bite = 11, loot = 20, heals = 2;
                else foe = 90, bite = 16, loot = 100;
                while (hp > 0) {
                    if (hp <= 12 && potions) potions--, drunk++, hp += 25;
                    else if ((r = roll(20)) >= 4) {
                        int blow = r % 4 + attack;
                        foe -= r == 19 ? 2 * blow : blow;
                        if (foe < 1) break;
                    }
                    foe += heals;
                    int blow = roll(bite) - armour;
                    if (blow > 0) hp -= blow;
                }
                if (hp <= 0) {
                    slain++;
                    break;
                }
                kills++, gold += loot, xp += loot;
                if (loot == 100) dragons++;
                if (xp >= level * 20) xp -= level * 20, level++, attack++, max_hp += 6, hp += 6;
            } else if (r < 70) {
                r = roll(30);
                gold += r + room;
                if (r <= 5) potions++;
            } else if (r < 80) {
                hp -= roll(10) + 1;
                if (hp <= 0) trapped++;
            } else if (r < 90) {
                if (gold >= 60 && armour <= 4) gold -= 60, armour++;
                while (gold >= 25 && potions <= 3) gold -= 25, potions++;
            } else {
                hp += 15;
                if (hp > max_hp) hp = max_hp;
            }
        }
        if (hp > 0) {
            escaped++;
            if (gold > richest) richest = gold;
        }
    }
    text("escaped "), put_number(escaped), text("\nslain "), put_number(slain);
    text("\ntrapped "), put_number(trapped), text("\nrooms "), put_number(rooms);
    text("\nkills "), put_number(kills), text("\ndragons "), put_number(dragons);
    text("\npotions "), put_number(drunk), text("\nrichest "), put_number(richest), put('\n');
}
