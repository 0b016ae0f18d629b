package main

func Example() {
	main()
	// Output:
	// m: Meier, MÜHLE, Mulder, Müller, Munk
	// mu: MÜHLE, Mulder, Müller, Munk
	// MÜL: Mulder, Müller
}
