"""The same kinds of figure for plotly.js to draw in a browser: data from `data.py`, drawing in `*.js`."""
