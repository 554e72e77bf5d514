"""Options that commands of both thesis packages take."""

import click

plot_option = click.option("--plot", metavar="FILE", help="Draw the pattern as a .png, .svg or .pdf file.")
evaluate_option = click.option(
    "--evaluate-only", is_flag=True, help="Report on the starting values as they are, without a search."
)
