from dmpviz.cli import main

main(prog_name="dmpviz")
