package note

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	_ "image/png" // a screenshot or a drawing may be a PNG

	"github.com/disintegration/imaging"
)

// The limits of a photo as it is stored, and of a file that one is made from.
const (
	MaxPhotoBytes = 600 << 10
	MaxPhotoSide  = 1600
	MaxFileBytes  = 40 << 20
	maxFilePixels = 110_000_000
)

// Photo makes a photo to store from a JPEG or PNG file. It turns it upright, shrinks it, and leaves out
// all but its pixels, such as the place where it was taken.
func Photo(file []byte) ([]byte, error) {
	size, format, err := image.DecodeConfig(bytes.NewReader(file))
	switch {
	case err != nil || format != "jpeg" && format != "png":
		return nil, errors.New("it is no JPEG or PNG picture; save it as one")
	case size.Width*size.Height > maxFilePixels:
		return nil, fmt.Errorf("it has over %d million pixels; shrink it", maxFilePixels/1_000_000)
	}
	picture, err := imaging.Decode(bytes.NewReader(file), imaging.AutoOrientation(true))
	if err != nil {
		return nil, fmt.Errorf("the picture is damaged (%w); save it again", err)
	}
	for side := MaxPhotoSide; ; side = side * 3 / 4 {
		fitted := imaging.Fit(picture, side, side, imaging.Box)
		paper := imaging.New(fitted.Rect.Dx(), fitted.Rect.Dy(), color.White)
		var stored bytes.Buffer
		err := jpeg.Encode(&stored, imaging.OverlayCenter(paper, fitted, 1), &jpeg.Options{Quality: 85})
		if err != nil || stored.Len() <= MaxPhotoBytes {
			return stored.Bytes(), err
		}
	}
}

// checkPhoto takes only what is a whole JPEG of a bounded size, since reports hold it as one.
func checkPhoto(data []byte) error {
	size, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err == nil && (len(data) > MaxPhotoBytes || max(size.Width, size.Height) > MaxPhotoSide) {
		return fmt.Errorf("a photo has at most %d KiB and %d pixels a side; shrink it", MaxPhotoBytes>>10, MaxPhotoSide)
	}
	if err == nil {
		_, err = jpeg.Decode(bytes.NewReader(data))
	}
	if err != nil {
		return errors.New("the photo is no whole JPEG picture; save it as one")
	}
	return nil
}
