from moea_cli.cli.main import main

main()
