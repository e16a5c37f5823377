// This takes the place of the theme's file of the same name, which is 1.5 MB of icons.
// Without it, the theme's style sheet draws the same icons from a font, which book.css cuts down.
