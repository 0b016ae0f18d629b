package main

import (
	"bufio"
	_ "embed"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"unicode/utf16"
)

//go:embed oracle.c.txt
var oracleSource string

// An oracle is the ICU inside a Node process.
type oracle struct {
	version string
	in      io.Writer
	out     *bufio.Reader
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func startOracle() *oracle {
	dir, err := os.MkdirTemp("", "icucheck")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()

	version, err := exec.Command("node", "-p", "process.versions.icu").Output()
	check(err)
	o := &oracle{version: strings.TrimSpace(string(version))}
	major, _, _ := strings.Cut(o.version, ".")
	library := filepath.Join(dir, "oracle.so")
	cc := exec.Command("cc", "-O", "-shared", "-fPIC", "-DICU_MAJOR="+major, "-o", library, "-x", "c", "-")
	cc.Stdin, cc.Stderr = strings.NewReader(oracleSource), os.Stderr
	check(cc.Run())

	node := exec.Command("node", "-e", "process.dlopen({exports: {}}, process.argv[1])", library)
	node.Stderr = os.Stderr
	in, requests, err := os.Pipe()
	check(err)
	answers, out, err := os.Pipe()
	check(err)
	node.Stdin, node.Stdout = in, out
	check(node.Start())
	check(out.Close())
	o.in, o.out = requests, bufio.NewReader(answers)
	o.ask('O', "und", "") // wait until the library is loaded, before its folder goes
	return o
}

func toHex(s string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		b = fmt.Appendf(b, "%04x", unit)
	}
	return string(b)
}

func (o *oracle) ask(request byte, name, text string) string {
	return o.askAll(request, name, []string{text})[text]
}

// askAll returns the answer to one request for each text.
func (o *oracle) askAll(request byte, name string, texts []string) map[string]string {
	var requests []byte
	for _, text := range texts {
		requests = fmt.Appendf(requests, "%c,%s,%s\n", request, toHex(name), toHex(text))
	}
	go func() {
		_, err := o.in.Write(requests)
		check(err)
	}()
	answers := map[string]string{}
	for _, text := range texts {
		answer, err := o.out.ReadString('\n')
		check(err)
		answers[text] = strings.TrimSpace(answer)
	}
	return answers
}
