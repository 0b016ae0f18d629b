package main

func Example() {
	main()
	// Output:
	// BINARY   Athens, Oslo, Zürich, al-Fayyum, Århus, Évora, Örebro, Łódź
	// "de_DE"  al-Fayyum, Århus, Athens, Évora, Łódź, Örebro, Oslo, Zürich
	// "sv_SE"  al-Fayyum, Athens, Évora, Łódź, Oslo, Zürich, Århus, Örebro
	//
	// ZÜRICH finds Zürich: SEARCH cities USING COVERING INDEX by_name (name=?)
	// ÖREBRO is refused: constraint failed: UNIQUE constraint failed: cities.name (2067)
}
