"""The HTML report of one comparison, and the page that any report stands in.

| Module | Makes |
|---|---|
| `page` | The frame, with its style and script, and the escaping of what a user wrote |
| `view` | One comparison's part of a page, out of `summary`, `diagram`, `moves` and `pane` |
| `summary` | The verdict and the figures |
| `diagram` | The ribbons between the two texts |
| `moves` | The list of moved passages |
| `pane` | One text, with its passages and its faults marked |
| `marks` | The passages' numbers, colours and places, which `diagram`, `moves` and `pane` share |
| `looks` | The look of each character of a text, and the tag that shows a look |
| `excerpt` | The choice of what to leave out of a long text |
| `typesetting` | The choice of a text's font, and of each line's direction |
"""
