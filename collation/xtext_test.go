package collation

import (
	"math/rand/v2"
	"testing"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// x/text has an older CLDR, but the alphabets of these languages have not changed since.
// It is the outside oracle that every machine has.
func TestAgreesWithXText(t *testing.T) {
	const latin = "abcdehilnosuyzACEINOSZ 19-"
	random := rand.New(rand.NewPCG(1, 0))
	for name, letters := range map[string]string{
		"en": latin + "éÉñç", "de": latin + "äöüÄÖß", "fr": latin + "éèêëàçôÉ", "es": latin + "ñÑáíóü", "sv": latin + "åäöÅÄÖé",
		"tr": latin + "çğıİöşüÇŞ", "pl": latin + "ąćęłńóśźżŁŻ", "cs": latin + "čřšžěáCH", "ru": "абвеёжзийкщъыьэюяАЕЁИЙЯ -",
		"uk": "абгґеєиіїйьюяГҐЄІЇ -", "el": "αάβγεέηιϊΐοσςωΑΆΣ",
	} {
		ours, theirs := mustCompile(t, Spec{Locale: name, Ties: TiesEqual}), collate.New(language.Make(name))
		alphabet, words := []rune(letters), make([]string, 3000)
		for i := range words {
			for range 1 + random.IntN(3) {
				words[i] += string(alphabet[random.IntN(len(alphabet))])
			}
		}
		ours.Sort(words)
		for i, b := range words[1:] {
			if got, want := ours.Compare(words[i], b), theirs.CompareString(words[i], b); got != want {
				t.Fatalf("%s: Compare(%q, %q) = %d, and x/text says %d", name, words[i], b, got, want)
			}
		}
	}
}
