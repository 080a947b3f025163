from gsgdsl.cli import main

main()
