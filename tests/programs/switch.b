a chain of tests that prints its input up to a cap of three
,[>[-]<[->+<[->+<[->+<[-]]]]>.<,]
