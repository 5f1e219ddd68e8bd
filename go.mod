module rmdpx

go 1.26.0

require (
	github.com/pbnjay/memory v0.0.0-20210728143218-7b4eea64cf58
	github.com/ulikunitz/xz v0.5.18
	golang.org/x/text v0.45.0
	gonum.org/v1/gonum v0.17.0
	gopkg.in/yaml.v3 v3.0.1
)

require (
	github.com/kr/pretty v0.3.1 // indirect
	github.com/rogpeppe/go-internal v1.16.0 // indirect
	gopkg.in/check.v1 v1.0.0-20190902080502-41f04d3bba15 // indirect
)
