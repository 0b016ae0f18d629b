package main

func Example() {
	main()
	// Output:
	// A B C D E F G H I J K L M N O P Q R S T U V W X Y Z Å Ä Ö …
	// A: Andersson, Per; anna d’Or
	// L: Łódź office; Lund & <b>Son</b>
	// M: Maeve O’Dwyer
	// S: Søren Lund
	// Å: Åberg, Åsa
	// Ö: Östlund, Eva
	// …: 山田太郎
	// soren: <mark>Søren</mark> Lund
	// lodz off: <mark>Łódź</mark> <mark>office</mark>
	// d'or: anna <mark>d’Or</mark>
	// odwyer: Maeve <mark>O</mark>’<mark>Dwyer</mark>
	// 田: 山<mark>田</mark>太郎
	// lund & (son: <mark>Lund</mark> &amp; &lt;b&gt;<mark>Son</mark>&lt;/b&gt;
}
