from metaseq.cli.main import main

main()
